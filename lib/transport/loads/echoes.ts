import { nowOf, type LoadContext, type Source } from './context';

/** A hook that mounts within this many ms of the end of a fetch may have mounted because of it. */
const ECHO_TIME = 1000;

export const ECHO_LIMIT = 2;
const RETRY_LIMIT = 10;

/**
 * Counts a mount that would fetch, and says whether it is one too many. A parent that shows a
 * spinner in place of a child which loads would otherwise have them take turns for ever.
 */
export function isEcho(context: LoadContext, source: Source): boolean {
  const sinceEnd = Math.abs(nowOf(context) - source.endedAt);
  source.echoes = sinceEnd < ECHO_TIME ? source.echoes + 1 : 0;
  return source.echoes > ECHO_LIMIT;
}

/**
 * The same for a plain load after a failure, which may as well be the app's own retry. So it has
 * more tries, and after as many refusals it gets through again.
 */
export function isRetryEcho(context: LoadContext, source: Source): boolean {
  isEcho(context, source);
  if (source.echoes > 2 * RETRY_LIMIT) source.echoes = 0;
  return source.echoes > RETRY_LIMIT;
}
