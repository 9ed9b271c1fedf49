import { StrataError, toPlainError } from '../../common/errors';
import { tempIdsIn } from '../../entities/records/tempId';
import { copyJson } from '../../entities/write/input';
import type { StoredWrite } from '../../transport/writes/write';

/** The JSON of each write, by id. */
export type Encoded = Map<string, string>;

const texts = new WeakMap<StoredWrite, string>();

function encode(write: StoredWrite): string {
  let text = texts.get(write);
  if (text === undefined) {
    // `true` is shorter than `false`, so noting an attempt never needs room that is not there.
    const whole = { ...write, attempted: !!write.attempted };
    text = JSON.stringify(copyJson(whole, { subject: 'storage', path: ['write'] }));
    texts.set(write, text);
  }
  return text;
}

export const unsaved = ({ id }: StoredWrite, why: string): StrataError =>
  new StrataError(
    'unsaved-write',
    `write ${id} will be sent, but would not survive a reload: ${why}`,
  );

/**
 * Encodes the writes that `isWanted` picks. One that is not JSON is left out and given to `refuse`.
 * So is one that needs the id of a create that is left out: after a reload nothing would supply it.
 */
export function encodeWrites(
  writes: StoredWrite[],
  refuse: (write: StoredWrite, error: StrataError) => void,
  isWanted: (write: StoredWrite) => boolean = () => true,
): Encoded {
  const encoded: Encoded = new Map();
  const missing = new Set<string>();
  for (const write of writes) {
    try {
      const temp = missing.size > 0 && [...tempIdsIn(write)].find((id) => missing.has(id));
      if (temp) throw new Error(`it needs ${temp}, whose create is not saved.`);
      if (isWanted(write)) encoded.set(write.id, encode(write));
    } catch (cause) {
      const why = toPlainError(cause).message.replace(/^redux-strata \S+ /, '');
      refuse(write, unsaved(write, why));
    }
    if (write.creates !== undefined && !encoded.has(write.id)) missing.add(write.creates);
  }
  return encoded;
}
