import type * as Ast from '@0no-co/graphql.web';
import { MAX_DEPTH } from '../../common/json';
import type { Model } from '../model';
import { tooLarge } from '../syntax/parseText';
import { checkArguments, variablesOf } from './checkArguments';
import { cachedField, compileDirectives } from './compileDirectives';
import { documentError, fragmentOn, isCondition } from './operation';
import type { FieldNode, Node, Operation } from './operation';
import { overlap } from './selectedTypes';

interface Compiler {
  model: Model;
  operation: Operation;
  fragments: ReadonlyMap<string, Ast.FragmentDefinitionNode>;
  /** The named fragments that are in place, each with its path and conditions. */
  placed: Set<string>;
  /** How many selections have been compiled. */
  size: number;
}

/** Where in the operation a selection lies. */
interface Scope {
  type: string;
  path: string;
  depth: number;
  /** The types and directives on the way here, which decide whether it applies. */
  conditions: readonly string[];
  /** The named fragments that lead here. */
  spreads: readonly string[];
  /** The variables of the fragments' directives, up to the nearest field. */
  variables: readonly string[];
}

const MAX_SELECTIONS = 50_000;

function conditionsWithin({ conditions, path }: Scope, added: readonly unknown[] = []) {
  if (added.length === 0) return conditions;
  return [...new Set([...conditions, ...added.map((it) => path + JSON.stringify(it))])].sort();
}

/** Checks selections against the schema, and puts each named fragment in its place. */
export function compileSelections(
  compiler: Compiler,
  { selections }: Ast.SelectionSetNode,
  outer: Scope,
): Node[] {
  const scope = { ...outer, depth: outer.depth + 1 };
  compiler.size += selections.length;
  if (scope.depth > MAX_DEPTH) throw tooLarge(`nests deeper than ${MAX_DEPTH} levels`);
  if (compiler.size > MAX_SELECTIONS)
    throw tooLarge(`has over ${MAX_SELECTIONS} selections once its fragments are in place`);
  return selections.flatMap((node) =>
    node.kind === 'Field'
      ? compileField(compiler, node, scope)
      : compileFragment(compiler, node, scope),
  );
}

function compileFragment(
  compiler: Compiler,
  node: Ast.FragmentSpreadNode | Ast.InlineFragmentNode,
  scope: Scope,
): Node[] {
  const { model, operation, fragments } = compiler;
  const { schema } = model;
  const fail = (problem: string) => documentError(operation, scope.path, problem);
  const name = node.kind === 'FragmentSpread' ? node.name.value : '';
  const body = node.kind === 'FragmentSpread' ? fragments.get(name) : node;
  if (!body) throw fail(`the fragment ${name} is not in the document. Add its definition.`);
  if (scope.spreads.includes(name)) throw fail(`the fragment ${name} spreads itself.`);

  const on = body.typeCondition?.name.value ?? scope.type;
  if (!schema.type(on)?.composite)
    throw fail(`the schema has no object, interface or union "${on}".`);

  // A directive that the server allows on a spread may not be allowed on an inline fragment.
  const directives = compileDirectives(schema, operation, node.directives, scope.path).filter(
    (directive) => !name || isCondition(directive),
  );
  if (on !== scope.type && !overlap(model, scope.type, on))
    throw fail(`a fragment on ${on} can never apply to ${scope.type}.`);

  // Fragments that share a fragment would otherwise repeat it once for each way to reach it.
  const conditions = conditionsWithin(scope, on === scope.type ? directives : [on, ...directives]);
  const place = `${name} ${scope.path} ${conditions}`;
  if (compiler.placed.has(place)) return [];
  if (name) compiler.placed.add(place);

  const children = compileSelections(compiler, body.selectionSet, {
    ...scope,
    type: on,
    conditions,
    spreads: name ? [...scope.spreads, name] : scope.spreads,
    variables: [...scope.variables, ...variablesOf(directives)],
  });
  const isPlain = on === scope.type && directives.length === 0;
  return isPlain ? children : fragmentOn(on, children, directives);
}

function compileField(compiler: Compiler, node: Ast.FieldNode, scope: Scope): FieldNode {
  const { model, operation } = compiler;
  const { schema } = model;
  const name = node.name.value;
  const alias = node.alias?.value ?? name;
  const path = scope.path ? `${scope.path}.${alias}` : alias;
  const fail = (problem: string) => documentError(operation, path, problem);
  if (alias.startsWith('__') && alias !== name) throw fail('an alias must not start with "__".');

  const [cached, live] = ['cached', 'live'].map((it) =>
    node.directives?.find((directive) => directive.name.value === it),
  );
  const local = (cached && 'cached') ?? (live && 'live');
  const given = [...(node.arguments ?? []), ...(cached?.arguments ?? [])];
  const definition = cached
    ? cachedField(schema, name, cached, fail)
    : ((live && schema.field(schema.roots.subscription ?? '', name)) ??
      schema.field(scope.type, name));
  if (!definition) {
    const hint = schema.trimmed
      ? ' The schema is trimmed: generate it again with this document.'
      : '';
    throw fail(
      `the type ${(live && schema.roots.subscription) ?? scope.type} has no field "${name}".${hint}`,
    );
  }

  const type = definition.type.name;
  const { selectionSet } = node;
  if (!!schema.type(type)?.composite !== !!selectionSet)
    throw fail(
      selectionSet ? `${type} has no fields to select.` : `select some fields of ${type}.`,
    );

  // The parent's id often stands in for the arguments of a local field.
  const args = checkArguments(schema, operation, given, local ? undefined : definition.args, path);
  const directives = compileDirectives(schema, operation, node.directives, path);
  const variables = [...scope.variables, ...variablesOf([{ args }, ...directives])];
  const children =
    selectionSet &&
    compileSelections(compiler, selectionSet, {
      ...scope,
      type,
      path,
      conditions: conditionsWithin({ ...scope, path }, node.directives),
      variables: [],
    });
  return { alias, definition, args, directives, variables, children, local };
}
