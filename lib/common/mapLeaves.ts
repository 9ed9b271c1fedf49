import { isPlainObject, MAX_DEPTH } from './json';

/**
 * Maps whatever is neither a list nor a plain object, and copies only what that changes. `name` is
 * the property that holds the leaf, or its list.
 */
export function mapLeaves<T>(
  root: T,
  map: (leaf: unknown, name: string) => unknown,
  mapName = (name: string) => name,
): T {
  // Each object is entered once, however many paths or cycles lead to it.
  const done = new Map<unknown, unknown>();

  function visit(value: unknown, name: string, depth: number): unknown {
    const isList = Array.isArray(value);
    if (!isList && !isPlainObject(value)) return map(value, name);
    if (done.has(value) || depth > MAX_DEPTH) return done.get(value) ?? value;

    done.set(value, value);
    let isChanged = false;
    const entries = Object.entries(value).map(([field, inner]) => {
      const entry = [mapName(field), visit(inner, isList ? name : field, depth + 1)];
      isChanged ||= entry[0] !== field || !Object.is(entry[1], inner);
      return entry;
    });
    if (isChanged)
      done.set(value, isList ? entries.map(([, inner]) => inner) : Object.fromEntries(entries));
    return done.get(value);
  }

  return visit(root, '', 0) as T;
}
