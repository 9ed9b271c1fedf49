import type { Draft } from '../../kernel/draft/draft';
import { TEMP_PREFIX } from '../../kernel/records/aliases';

// A result's key may have a temporary id in it. A queued write gets the real id in its place, but a
// page may go on showing the result under the first key, so an edit goes to both.

interface Keyed {
  key?: string;
  /** The key as it was given, in pieces, so that no id is found in it. */
  givenKey?: string[];
}

export function withGivenKey(payload: Keyed): Keyed {
  const pieces = String(payload?.key).split(TEMP_PREFIX);
  return pieces.length > 1 ? { ...payload, givenKey: pieces } : payload;
}

export const underBothKeys =
  <Payload extends Keyed>(write: (draft: Draft, payload: Payload) => void) =>
  (draft: Draft, payload: Payload): void => {
    write(draft, payload);
    const key = payload.givenKey?.join(TEMP_PREFIX) ?? payload.key;
    if (key !== payload.key) write(draft, { ...payload, key });
  };
