import { isObject, type Fields } from '../../common/json';
import { identitiesOf, type Run } from '../paging/run';

// An object with no id is stored in its parent, with what every query has asked of it. Two notes in
// it keep those answers apart. Both are a stored format.

/** Lists of the fields that came in one answer. Absent while all of them did. */
export const TOGETHER = '#';

/** The fields that were stale when the rest of the object was renewed. */
export const DOUBTED = '?';

const isField = (key: string) => /^(?!__typename$)\w/.test(key);

export const isDoubted = (object: Fields, key: string): boolean =>
  !!(object[DOUBTED] as string[] | undefined)?.includes(key);

/** Whether one answer gave all of `keys`. A field that was set locally goes with any. */
export function cameTogether(object: Fields, keys: readonly string[]): boolean {
  const groups = object[TOGETHER] as string[][] | undefined;
  const fetched = groups && keys.filter((key) => groups.some((group) => group.includes(key)));
  return !fetched || groups.some((group) => fetched.every((key) => group.includes(key)));
}

/** The groups of `old` once an answer has given `keys`, and has changed some of them. */
export function regroup(old: Fields, keys: string[], changed: string[]): string[][] | undefined {
  const before = (old[TOGETHER] as string[][] | undefined) ?? [Object.keys(old).filter(isField)];
  const given = keys.filter(isField);
  const isWithin = (part: string[], whole: string[]) => part.every((key) => whole.includes(key));
  const groups = before.map((group) => group.filter((key) => !changed.includes(key)));
  if (!groups.some((group) => isWithin(given, group))) groups.push(given);
  const widest = groups.filter((it, at) => !groups.slice(at + 1).some((or) => isWithin(it, or)));
  return widest.length > 1 ? widest : undefined;
}

/** Marks all the fields of a stored value as stale. Those within them follow when they are written. */
export function doubt(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(doubt);
  return isObject(value) ? { ...value, [DOUBTED]: Object.keys(value).filter(isField) } : value;
}

export function doubtRun(run: Run): Run {
  const { edges, pageInfo, ...others } = run.connection ?? {};
  const stated = Object.entries(run.stated ?? {}).filter(([key]) => !key.startsWith('0'));
  const isEmpty = run.items.length === 0;
  return {
    ...run,
    items: run.items.map(doubt),
    connection: run.connection && { ...run.connection, ...(doubt(others) as Fields) },
    // With no item to check, the far end must be found again.
    ...(isEmpty && run.atStart && { atEnd: false }),
    stated: stated.length > 0 ? Object.fromEntries(stated) : undefined,
    unchecked: isEmpty ? undefined : identitiesOf(run.items),
  };
}

/** Whether `next` only adds to `old`, and contradicts it nowhere. */
export function onlyAdds(old: unknown, next: unknown, ignored = [TOGETHER, DOUBTED]): boolean {
  if (old === next || old === undefined) return true;
  if (Array.isArray(old) && Array.isArray(next))
    return old.length === next.length && old.every((it, at) => onlyAdds(it, next[at], ignored));
  if (!isObject(old) || !isObject(next)) return false;
  return Object.keys(old).every(
    (it) => ignored.includes(it) || onlyAdds(old[it], next[it], ignored),
  );
}
