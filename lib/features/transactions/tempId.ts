import { kindOf } from '../../common/json';
import { mapLeaves } from '../../common/mapLeaves';
import { randomId } from '../../common/randomId';
import { TEMP_PREFIX } from '../../kernel/records/aliases';
import type { Id } from '../../kernel/records/keys';

const PATTERN = /tmp_[0-9a-f]{32}/g;
const QUOTED = /"(tmp_[0-9a-f]{32})"/g;

/**
 * An id for an entity that the server has not seen yet. Name it in `creates`. In a request, the real
 * id is percent-encoded under a property named `url`; any other bare id takes the real one's type.
 */
export function tempId(): string {
  return TEMP_PREFIX + randomId();
}

export const isTempId = (value: unknown): boolean =>
  typeof value === 'string' && value.startsWith(TEMP_PREFIX) && value.match(PATTERN)?.[0] === value;

/**
 * Replaces the temporary ids that `find` knows, anywhere in a value: whole, inside text, as
 * property names and in form bodies. Under a property named `url` they are percent-encoded.
 */
export function replaceTempIds<T>(value: T, find: (tempId: string) => Id | undefined): T {
  const inText = (text: string, encode: (id: Id) => string = String) =>
    text.includes(TEMP_PREFIX) ? text.replace(PATTERN, (temp) => encode(find(temp) ?? temp)) : text;

  function inLeaf(leaf: unknown, name?: string): unknown {
    if (typeof leaf === 'string') {
      if (name === 'url') return inText(leaf, encodeURIComponent);
      // An endpoint's key has its arguments as JSON, where a number has no quotes.
      const text =
        name === 'key'
          ? leaf.replace(QUOTED, (_, temp) => JSON.stringify(find(temp) ?? temp))
          : leaf;
      return (isTempId(text) ? find(text) : undefined) ?? inText(text);
    }
    if (!isForm(leaf)) return leaf;
    const form = new (leaf.constructor as typeof FormData)();
    leaf.forEach((part, field) => form.append(field, inLeaf(part) as string));
    return form;
  }

  return mapLeaves(value, inLeaf, inText);
}

export function tempIdsIn(value: unknown): Set<string> {
  const found = new Set<string>();
  replaceTempIds(value, (temp) => void found.add(temp));
  return found;
}

const isForm = (value: unknown): value is FormData =>
  /FormData|URLSearchParams/.test(kindOf(value));
