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
  /** The arguments that take the count and the cursor. */
  words: [count: string, cursor: string];
}

export const frontKey = (list: string): string => `${list}:first`;

export const backKey = (list: string): string => `${list}:last`;

export const middleKey = (list: string, forward: boolean, cursor: unknown): string =>
  `${list}:${forward ? 'after' : 'before'}:${cursor}`;

/** The list that the key of a run belongs to. Any other key stays as it is. */
export const listOfRun = (key: string): string =>
  key.replace(/:(first|last|(after|before):.*)$/, '');

/** Whether a run may miss the edits of its list, which are made to one of the two ends. */
export function standsApart(source: Fields, key: string): boolean {
  const list = listOfRun(key);
  const ends = [frontKey(list), backKey(list)];
  return list !== key && (!ends.includes(key) || ends.every((it) => it in source));
}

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

  const forward = kind === 'offset' || valueOf(first) !== undefined;
  // A server applies an offset after the cursor, so a page that has one goes on by offset too.
  const skip = kind === 'offset' ? offset : [offset, 'skip'].find(valueOf);
  const countWord = kind === 'offset' && field.args.has(limit) ? limit : forward ? first : last;
  const words: Page['words'] = [countWord, skip ?? (forward ? after : before)];
  const others = [first, after, last, before].filter((word) => !words.includes(word));
  const count = valueOf(countWord);
  const cursor = skip ? valueOf(skip) || undefined : valueOf(words[1]);

  if (typeof count !== 'number' || count < 0 || !field.args.has(words[1])) return undefined;
  if (others.some((word) => valueOf(word) !== undefined) || (skip && !forward)) return undefined;

  const keyWithout = (...names: string[]) =>
    keyOf(Object.fromEntries(Object.entries(args).filter(([name]) => !names.includes(name))));
  const keyIn = (list: string) =>
    cursor === undefined ? (forward ? frontKey : backKey)(list) : middleKey(list, forward, cursor);
  const former = keyWithout(first, after, last, before);
  const hasRun = kind === 'edges' || kind === 'list';
  const formerKey = !hasRun ? keyOf(args) : skip ? frontKey(former) : keyIn(former);

  const isZero = !valueOf(offset) && !field.args.get(offset)?.defaultValue;
  // An offset must not be taken for a cursor, so the pages that have one make a list of their own.
  const suffix = skip && kind !== 'offset' ? `:${skip}` : '';
  const list = keyWithout(...words, ...others, isZero ? offset : '') + suffix;
  return {
    kind: skip ? 'offset' : kind,
    list,
    key: keyIn(list),
    formerKey,
    forward,
    count,
    cursor,
    words,
  };
}
