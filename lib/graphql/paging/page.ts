import type { Fields } from '../../common/json';
import type { Model } from '../model';
import type { SchemaField } from '../schema/readSchema';
import { listKindOf, type ListKind } from './listKind';

/** The part of a list that a field's arguments ask for. */
export interface Page {
  kind: ListKind;
  /** The field's key without its paging arguments. The keys of its runs start with it. */
  list: string;
  /** The key of a run that starts where this page does. */
  key: string;
  /** Where format 1 kept this page, if that was elsewhere: whole, or in a run with an offset of zero. */
  formerKey: string;
  forward: boolean;
  count: number;
  /** For a list that is paged by offset, that offset. */
  cursor: unknown;
  /** The arguments that take the count and the cursor. Unset if the rest cannot be asked for. */
  words: [count: string, cursor: string] | undefined;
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
  [page.formerKey, ...runKeysOf(page)].flatMap((key) => [key, notesKey(key)]);

/** Arguments with no count, or that mix directions, give no page and are stored like any others. */
export function pageOf(
  model: Model,
  field: SchemaField,
  args: Fields,
  keyOf: (args: Fields) => string,
): Page | undefined {
  const kind = listKindOf(model, field);
  if (!kind) return undefined;
  const { first, after, last, before, limit, offset } = model.words;
  const valueOf = (word: string) =>
    (word in args ? args[word] : field.args.get(word)?.defaultValue) ?? undefined;

  const isByOffset = kind === 'offset';
  const forward = isByOffset || valueOf(first) !== undefined;
  let words: [string, string] = forward ? [first, after] : [last, before];
  if (isByOffset) words = [field.args.has(limit) ? limit : first, offset];
  const others = [first, after, last, before].filter((word) => !words.includes(word));
  const count = valueOf(words[0]);
  const cursor = isByOffset ? valueOf(offset) || undefined : valueOf(words[1]);
  // A server applies an offset after the cursor, so the two never go together.
  const skips = !isByOffset && !!(valueOf(offset) || valueOf('skip'));

  if (typeof count !== 'number' || count < 0 || !field.args.has(words[1])) return undefined;
  if (others.some((word) => valueOf(word) !== undefined)) return undefined;
  if (skips && (!forward || cursor !== undefined)) return undefined;

  const rest = { ...args };
  for (const word of [...words, ...others]) delete rest[word];
  const keyIn = (list: string) =>
    cursor === undefined ? (forward ? frontKey : backKey)(list) : middleKey(list, forward, cursor);
  const formerKey = isByOffset || kind === 'nodes' ? keyOf(args) : keyIn(keyOf(rest));
  if (!valueOf(offset) && !field.args.get(offset)?.defaultValue) delete rest[offset];
  const list = keyOf(rest);
  return {
    kind,
    list,
    key: keyIn(list),
    formerKey,
    forward,
    count,
    cursor,
    words: skips ? undefined : words,
  };
}
