import { isPlainObject, kindOf, setOwn, type Fields } from '../../common/json';
import { isFull, LIMITS, type Hits } from './limits';

/** Stands for what was not read: a cycle, a class instance, or whatever lay past a limit. */
export const UNREAD = Symbol('unread');

/** Copies as much of an app's data as the limits allow. Nothing else walks the original. */
export function snapshot(data: unknown, hits: Hits): unknown {
  const above = new Set<unknown>();
  let count = 0;

  function copy(value: unknown): unknown {
    count++;
    if (typeof value === 'string') {
      return isFull(hits, 'text', value.length - 1) ? abridge(value) : value;
    }
    if (typeof value !== 'object' || value === null) {
      return typeof value === 'function' || typeof value === 'symbol' ? UNREAD : value;
    }
    if (kindOf(value) === 'Date') return new Date(+value);
    if (above.has(value) || !(Array.isArray(value) || isPlainObject(value))) return UNREAD;
    if (isFull(hits, 'depth', above.size) || isFull(hits, 'answer', count)) return UNREAD;

    above.add(value);
    const result = Array.isArray(value) ? copyList(value) : copyObject(value);
    above.delete(value);
    return result;
  }

  function copyList(list: unknown[]): unknown[] {
    const items = Array.from(list.slice(0, LIMITS.items[0]), copy);
    return isFull(hits, 'items', list.length - 1) ? [...items, UNREAD] : items;
  }

  function copyObject(object: Fields): Fields {
    const fields: Fields = {};
    for (const [at, name] of Object.keys(object).entries()) {
      if (isFull(hits, 'items', at)) return { ...fields, '…': UNREAD };
      setOwn(fields, name, copy(object[name]));
    }
    return fields;
  }

  return copy(data);
}

/** The start of a long text, and a hash by which a change in the rest still shows. */
function abridge(text: string): string {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  // A mere slice would keep the whole text in memory.
  return [...text.slice(0, LIMITS.text[0]), ` [#${hash}]`].join('');
}

/** The values in a snapshot that hold no others. */
export function leavesOf(value: unknown): unknown[] {
  const isLeaf = !Array.isArray(value) && !isPlainObject(value);
  return isLeaf ? [value] : Object.values(value).flatMap(leavesOf);
}

/** Roughly the memory that a snapshot takes. */
export function sizeOf(value: unknown): number {
  if (typeof value === 'string') return 1 + Math.floor(value.length / 50);
  if (typeof value !== 'object' || value === null) return 1;
  let size = 1;
  for (const [name, inner] of Object.entries(value)) size += sizeOf(name) - 1 + sizeOf(inner);
  return size;
}
