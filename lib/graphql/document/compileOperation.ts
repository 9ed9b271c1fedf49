import { print } from '@0no-co/graphql.web';
import type { FragmentDefinitionNode, OperationDefinitionNode } from '@0no-co/graphql.web';
import { isEqual } from '../../common/equality';
import { StrataError } from '../../common/errors';
import { hashOf, memo } from '../../plugin';
import type { Model } from '../model';
import { keepDigits } from '../schema/keepDigits';
import { parseTypeRef } from '../schema/typeRef';
import { boundedMemo } from '../values';
import { addKeyFields } from './addKeyFields';
import { compileDirectives } from './compileDirectives';
import { compileSelections } from './compileSelections';
import { documentError, type Operation, type Variable } from './operation';
import { parseDocument } from './parseDocument';

const REMEMBERED_DOCUMENTS = 2000;

/** An operation and its variables, as plain JSON. */
export interface Source {
  query: string;
  operationName?: string;
  variables?: Record<string, unknown>;
}

/**
 * Compiles one operation of a document, once. A document that the client has `sent` already has
 * the fields that the cache needs. With `fragment`, the name is that of a fragment.
 */
export function operationOf(
  model: Model,
  { query, operationName }: Source,
  mode?: 'sent' | 'fragment',
): Operation {
  const key = mode || operationName ? `${mode} ${operationName} ${query}` : query;
  const compiled = memo(model.definition, 'operations', () =>
    boundedMemo<Operation>(REMEMBERED_DOCUMENTS),
  );
  return compiled(key, () => {
    const operation = compile(model, query, operationName, mode === 'fragment');
    if (mode !== 'sent') addKeyFields(model, operation);
    return operation;
  });
}

function compile(model: Model, query: string, wanted: string | undefined, isFragment: boolean) {
  const { schema } = model;
  const fragments = new Map<string, FragmentDefinitionNode>();
  const operations: OperationDefinitionNode[] = [];
  for (const node of parseDocument(query).definitions) {
    if (node.kind === 'FragmentDefinition') fragments.set(node.name.value, node);
    else operations.push(node as OperationDefinitionNode);
  }

  const node = isFragment
    ? choose([...fragments.values()], wanted, 'fragment')
    : choose(operations, wanted, 'operation');
  const isOperation = node.kind === 'OperationDefinition';
  const name = node.name?.value;
  const variables = new Map<string, Variable>();
  const operation: Operation = {
    kind: isOperation ? node.operation : 'fragment',
    name,
    query,
    id: `${name ?? ''}#${hashOf(query).toString(36)}${hashOf(`${query.length}${query}`).toString(36)}`,
    rootType: (isOperation ? schema.roots[node.operation] : node.typeCondition.name.value) ?? '',
    variables,
    directives: [],
    children: [],
  };
  const { rootType: type, kind } = operation;
  if (!schema.type(type)?.composite)
    throw documentError(
      operation,
      '',
      `the schema has no ${type ? `type "${type}"` : `${kind} root`}.`,
    );

  for (const { variable, type, defaultValue } of (isOperation && node.variableDefinitions) || []) {
    const { value: name } = variable.name;
    const declared = parseTypeRef(print(type));
    const fail = (problem: string) => documentError(operation, `$${name}`, problem);
    if (name === '__proto__') throw fail('JavaScript reserves this name. Choose another.');
    if (schema.type(declared.name)?.composite !== false)
      throw fail(`the schema has no input type "${declared.name}".`);
    const exact = defaultValue && keepDigits(defaultValue, schema, declared.name);
    const hasDigits = !isEqual(exact, defaultValue);
    variables.set(name, { type: declared, defaultValue: exact, hasDigits, uses: 0 });
  }

  const compiler = { model, operation, fragments, placed: new Set<string>(), size: 0 };
  const scope = { type, path: '', depth: 0, spreads: [], conditions: [], variables: [] };
  if (isOperation)
    operation.directives = compileDirectives(schema, operation, node.directives, '', true);
  operation.children = compileSelections(compiler, node.selectionSet, scope);
  return operation;
}

/** A fragment comes before those that it spreads, so the first is the one that is meant. */
function choose<T extends { name?: { value: string } }>(
  nodes: T[],
  wanted: string | undefined,
  kind: 'operation' | 'fragment',
): T {
  const matches = nodes.filter(({ name }) => wanted === undefined || name?.value === wanted);
  if (matches[0] && (matches.length === 1 || kind === 'fragment')) return matches[0];
  const names = nodes.map(({ name }) => name?.value ?? 'an unnamed one').join(', ');
  throw new StrataError(
    'bad-document',
    matches[0]
      ? `the document has several operations: ${names}. Pick one with operationName.`
      : `the document has no ${kind}${wanted ? ` "${wanted}"` : ''}.${names && ` It has ${names}.`}`,
  );
}
