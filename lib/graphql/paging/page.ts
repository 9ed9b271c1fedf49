import type { Fields } from '../../common/json';
import { possibleTypes, type Model } from '../model';
import type { SchemaField } from '../schema/readSchema';

/** The part of a list that a field's arguments ask for. */
export interface Page {
  /** The field's key without its paging arguments. The keys of its runs start with it. */
  list: string;
  /** The key of a run that starts where this page does. */
  key: string;
  forward: boolean;
  count: number;
  cursor: unknown;
  isConnection: boolean;
}

export const frontKey = (list: string): string => `${list}:first`;

export const backKey = (list: string): string => `${list}:last`;

export const middleKey = (list: string, forward: boolean, cursor: unknown): string =>
  `${list}:${forward ? 'after' : 'before'}:${cursor}`;

/** What is known about a run is kept beside it, so that the run itself is an ordinary list. */
export const notesKey = (run: string): string => `#${run}`;

/** The runs in which a page can be found, best first. */
export const runKeysOf = ({ list, key }: Page): string[] => [
  ...new Set([key, frontKey(list), backKey(list)]),
];

export const keysOfPage = (page: Page): string[] =>
  runKeysOf(page).flatMap((key) => [key, notesKey(key)]);

/** Tells a field whose pages can be joined: a Relay connection, or a list of items with cursors. */
export function listKindOf(
  model: Model,
  { type, args }: SchemaField,
): 'connection' | 'list' | undefined {
  const { schema, words } = model;
  const has = (typeName: string, field: string) => !!schema.field(typeName, field);
  if (!args.has(words.after) && !args.has(words.before)) return undefined;
  if (type.item) {
    const members = type.item.item ? [] : possibleTypes(model, type.name);
    return members.length > 0 && members.every((it) => has(it, 'cursor')) ? 'list' : undefined;
  }
  const edge = schema.field(type.name, 'edges')?.type.item?.name ?? '';
  const info = schema.field(type.name, 'pageInfo')?.type.name ?? '';
  const hasFlag = has(info, 'hasNextPage') || has(info, 'hasPreviousPage');
  const isConcrete = [type.name, edge].every((it) => schema.type(it)?.kind === 'object');
  return isConcrete && hasFlag && has(edge, 'cursor') && has(edge, 'node')
    ? 'connection'
    : undefined;
}

/** Arguments with no count, or that mix directions, give no page and are stored like any others. */
export function pageOf(
  model: Model,
  field: SchemaField,
  args: Fields,
  keyOf: (args: Fields) => string,
): Page | undefined {
  const kind = listKindOf(model, field);
  if (!kind) return undefined;
  const rest = { ...args };
  const take = (word: string) => {
    delete rest[word];
    return (word in args ? args[word] : field.args.get(word)?.defaultValue) ?? undefined;
  };
  const { words } = model;
  const [first, after, last, before] = [words.first, words.after, words.last, words.before].map(
    take,
  );

  const forward = first !== undefined;
  const [count, cursor, other] = forward ? [first, after, last ?? before] : [last, before, after];
  const canContinue = field.args.has(forward ? words.after : words.before);
  if (typeof count !== 'number' || count < 0 || other !== undefined || !canContinue)
    return undefined;

  const list = keyOf(rest);
  const key =
    cursor === undefined ? (forward ? frontKey : backKey)(list) : middleKey(list, forward, cursor);
  return { list, key, forward, count, cursor, isConnection: kind === 'connection' };
}
