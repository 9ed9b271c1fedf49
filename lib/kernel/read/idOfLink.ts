import type { Definition } from '../definition/definition';
import { idOfKey, typeOfKey, type Id } from '../records/keys';
import type { Entry } from '../records/state';

type Place = { key: string; entry?: Entry };

/**
 * A key does not tell 7 from '7'. Until its entity is cached, it is taken for a number unless the
 * holder of the link shows that this server writes its numbers as text.
 */
export function idOfLink(definition: Definition, { key, entry }: Place, holder: Place): Id | null {
  if (entry?.row === null) return null;
  const text = idOfKey(key);
  if (!isNumeral(text)) return text;
  return isNumeral(ownId(definition, entry ?? holder.entry!)) ? text : Number(text);
}

// A larger number would have been refused as an id.
const isNumeral = (id: unknown) =>
  typeof id === 'string' &&
  Math.abs(Number(id)) <= Number.MAX_SAFE_INTEGER &&
  String(Number(id)) === id;

/** The id in a cached entity's row. */
export function ownId(definition: Definition, { key, row }: Entry): unknown {
  try {
    return definition.findType(typeOfKey(key))?.idOf(row!);
  } catch {
    // A user's id function may look into a link, which a row holds only as a key.
    return undefined;
  }
}
