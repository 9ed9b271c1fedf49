import { isPlainObject, MAX_DEPTH } from '../../common/json';
import { randomId } from '../../common/randomId';
import type { Id } from './keys';
import type { CacheState } from './state';
import { lookup } from './table';

const PREFIX = 'tmp_';
const PATTERN = /tmp_[0-9a-f]{32}/g;

/** An id for an entity that the server has not seen yet. Name it in `creates`. */
export function tempId(): string {
  return PREFIX + randomId();
}

export const isTempId = (value: unknown): boolean =>
  typeof value === 'string' && value.match(PATTERN)?.[0] === value;

/** The id that replaced a temporary one. Any other id comes back as it is. */
export function realId(state: CacheState, id: Id): Id {
  return typeof id === 'string' && id.startsWith(PREFIX)
    ? (lookup(state.aliases, id)?.id ?? id)
    : id;
}

/**
 * Replaces the temporary ids that `find` knows, anywhere in a value: whole, inside text, as
 * property names and in form bodies. Under a property named `url` they are percent-encoded.
 */
export function replaceTempIds<T>(value: T, find: (tempId: string) => Id | undefined): T {
  const inText = (text: string, encode: (id: Id) => string = String) =>
    text.replace(PATTERN, (temp) => encode(find(temp) ?? temp));
  // Each object is entered once, however many paths or cycles lead to it.
  const done = new Map<unknown, unknown>();

  function visit(item: unknown, depth: number, name?: string): unknown {
    if (typeof item === 'string') {
      if (name === 'url') return inText(item, encodeURIComponent);
      return (isTempId(item) ? find(item) : undefined) ?? inText(item);
    }
    if (isForm(item)) {
      const form = new (item.constructor as typeof FormData)();
      item.forEach((part, field) => form.append(field, visit(part, depth) as string));
      return form;
    }
    const isList = Array.isArray(item);
    if (!isList && !isPlainObject(item)) return item;
    if (done.has(item) || depth > MAX_DEPTH) return done.get(item) ?? item;

    done.set(item, item);
    const before = Object.entries(item);
    const after = before.map(
      ([field, inner]) => [inText(field), visit(inner, depth + 1, field)] as const,
    );
    if (after.some(([field, inner], i) => field !== before[i]![0] || inner !== before[i]![1])) {
      done.set(item, isList ? after.map(([, inner]) => inner) : Object.fromEntries(after));
    }
    return done.get(item);
  }

  return visit(value, 0) as T;
}

export function tempIdsIn(value: unknown): Set<string> {
  const found = new Set<string>();
  replaceTempIds(value, (temp) => void found.add(temp));
  return found;
}

const isForm = (value: unknown): value is FormData =>
  /FormData|URLSearchParams/.test(Object.prototype.toString.call(value));
