import type { PlainError } from '../../common/errors';
import type { StoredWrite } from './write';
import type { WriteQueue } from './writeQueue';

/** Fails the writes that `matches` picks, whether or not they have been sent. */
export function abandon(
  { items, batch, fail }: WriteQueue,
  matches: (write: StoredWrite) => boolean,
  error: PlainError,
): void {
  batch(() => {
    // Newest first, so that no guess has to run again.
    for (const item of [...items].reverse()) if (matches(item.write)) fail(item, error);
  });
}
