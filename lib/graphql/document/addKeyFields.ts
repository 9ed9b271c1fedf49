import { possibleTypes, type Model } from '../model';
import { listKindOf } from '../paging/listKind';
import type { SchemaField } from '../schema/readSchema';
import { claimAlias } from '../values';
import {
  fieldNode,
  fragmentOn,
  isFragment,
  type FieldNode,
  type Node,
  type Operation,
} from './operation';

const signatureOf = ({ name, type }: SchemaField, node?: FieldNode) =>
  node && Object.keys(node.args).length > 0 ? '' : `${name} ${type.text}`;

/**
 * Adds what the cache needs to store an answer: type names, ids, lifetimes and cursors. A field
 * takes an alias where its name means something else, so that the document stays valid.
 */
export function addKeyFields(model: Model, operation: Operation): void {
  const { schema, words } = model;
  /** What each path in the answer stands for. Empty text is for what nothing can share. */
  const meanings = new Map<string, string>();

  function noteMeanings(nodes: Node[], path: string) {
    for (const node of nodes) {
      const at = isFragment(node) ? path : `${path}.${node.alias}`;
      if (!isFragment(node)) {
        const signature = signatureOf(node.definition, node);
        meanings.set(at, (meanings.get(at) ?? signature) === signature ? signature : '');
      }
      noteMeanings(node.children ?? [], at);
    }
  }

  type Select = (type: string, path: string) => Node[];

  function add(type: string, name: string | undefined, path: string, select?: Select): Node[] {
    const definition = name && schema.field(type, name);
    if (!definition) return [];
    const alias = claimAlias(meanings, path, name, signatureOf(definition));
    const children = select?.(definition.type.name, `${path}.${alias}`);
    return [{ ...fieldNode(definition, alias, children), added: true }];
  }

  /** Adds a field whose name may differ between the members of an interface or a union. */
  function addToEach(type: string, path: string, nameOf: (member: string) => string | undefined) {
    const members = possibleTypes(model, type);
    const [name, ...others] = new Set(members.map(nameOf));
    if (name && others.length === 0 && schema.field(type, name)) return add(type, name, path);
    return members.flatMap((on) => fragmentOn(on, add(on, nameOf(on), path)));
  }

  const ids: Select = (type, path) => {
    const counts = possibleTypes(model, type).map((it) => model.idFieldsOf(it)?.length ?? 0);
    return Array.from({ length: Math.max(0, ...counts) }, (_, index) =>
      addToEach(type, path, (member) => model.idFieldsOf(member)?.[index]),
    ).flat();
  };
  const identity: Select = (type, path) => [
    ...add(type, '__typename', path),
    ...ids(type, path),
    ...addToEach(type, path, () => model.ttlFieldName),
  ];
  const edge: Select = (type, path) => [
    ...add(type, 'cursor', path),
    ...add(type, 'node', path, identity),
  ];

  function addPaging(node: FieldNode, path: string): Node[] {
    const { definition, args, local } = node;
    const { name: type } = definition.type;
    const hasCount = [words.first, words.last].some(
      (word) => word in args || definition.args.get(word)?.defaultValue != null,
    );
    const kind = hasCount && !local && listKindOf(model, definition);
    if (!kind || kind === 'offset') return [];
    if (kind === 'list') return addToEach(type, path, () => 'cursor');

    const info = (...names: string[]) =>
      add(type, 'pageInfo', path, (it, at) => names.flatMap((name) => add(it, name, at)));
    const items = schema.field(type, 'edges')
      ? add(type, 'edges', path, edge)
      : add(type, 'nodes', path, identity);
    const basics = [...items, ...info('hasNextPage', 'hasPreviousPage')];
    const ends = info('startCursor', 'endCursor').filter((it) => it.children!.length > 0);
    node.helpers = kind === 'edges' ? ends : [...basics, ...ends];
    return kind === 'edges' ? basics : [];
  }

  function visit(nodes: Node[], path: string) {
    for (const node of nodes) {
      if (!node.children) continue;
      const at = isFragment(node) ? path : `${path}.${node.alias}`;
      visit(node.children, at);
      if (!isFragment(node))
        node.children.unshift(...identity(node.definition.type.name, at), ...addPaging(node, at));
    }
  }

  noteMeanings(operation.children, '');
  visit(operation.children, '');
}
