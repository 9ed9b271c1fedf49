import { isObject, isPlainObject } from '../common/json';

/** JSON text that is the same for equal values. A function counts as its source. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_, inner: unknown) => {
    if (!isObject(inner)) return typeof inner === 'function' ? String(inner) : inner;
    return Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

/** A copy as it would arrive over the wire: dates become text, and `undefined` goes. */
export const toJson = <T>(value: T): T =>
  typeof value === 'object' ? JSON.parse(JSON.stringify(value)) : value;

/** Copies lists and plain objects, and gives every other value to `leaf`. */
export function mapDeep(value: unknown, leaf: (value: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapDeep(item, leaf));
  if (!isPlainObject(value)) return leaf(value);
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return Object.fromEntries(entries.map(([name, inner]) => [name, mapDeep(inner, leaf)]));
}

/** `name`, or else the first of `name_2`, `name_3` and so on that is free. */
export function freeName(name: string, isFree: (candidate: string) => boolean): string {
  let candidate = name;
  for (let count = 2; !isFree(candidate); count++) candidate = `${name}_${count}`;
  return candidate;
}

/** A name at `path` of an answer that stands for `meaning` and nothing else. It is noted in `meanings`. */
export function claimAlias(
  meanings: Map<string, string>,
  path: string,
  name: string,
  meaning: string,
): string {
  const alias = freeName(name, (it) => (meanings.get(`${path}.${it}`) ?? meaning) === meaning);
  meanings.set(`${path}.${alias}`, meaning);
  return alias;
}

/** A memo that forgets its oldest entry when it is full. */
export function boundedMemo<T>(limit: number): (key: string, make: () => T) => T {
  const known = new Map<string, T>();
  return (key, make) => {
    let value = known.get(key);
    if (value === undefined) {
      known.set(key, (value = make()));
      if (known.size > limit) known.delete(known.keys().next().value!);
    }
    return value;
  };
}
