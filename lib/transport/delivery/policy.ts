import type { Clock } from '../../common/clock';
import type { RefetchOptions } from '../../common/refetchOptions';
import { browserFocus, isHidden, share, type Subscribe } from './signals';

// When a result is fetched again, for loads and GraphQL queries alike:
//
// 1. What is asked for goes at once, unless the asking is itself a loop.
// 2. What is in use goes when its lifetime ends, and at once when it is put in doubt.
// 3. Doubt that keeps coming back waits longer each time.
// 4. A hidden page starts nothing by itself, and catches up when it is shown.
// 5. Focus and reconnect, if they are turned on, only put data in doubt.

/** What happens within this many ms of the end of a fetch may have happened because of it. */
export const SOON = 1000;

/** How many times in a row a result is fetched again for a hook that mounts. */
const REPEATS = 2;

/** The same for a plain load after a failure, which may as well be the app's own retry. */
const RETRIES = 10;

/** A doubt that is back within this many ms counts in full. A slower one may be a user at work. */
const AT_ONCE = 250;

/** How many doubts in a row are met at once. */
const FREE_DOUBTS = 4;
const FIRST_WAIT = 500;
const LONGEST_WAIT = 10_000;

/** What the policy remembers of one result. */
export interface Pace {
  endedAt: number;
  /** How many times in a row it was asked for soon after a fetch. */
  asks: number;
  /** How many fetches in a row were for a doubt. */
  doubts: number;
  /** Set from when a doubt is seen until a fetch ends. */
  wait?: { isOver: boolean; cancel?(): void };
  stopListening?(): void;
}

export const createPace = (): Pace => ({ endedAt: -Infinity, asks: 0, doubts: 0 });

/** A fetch that has come due, and that nobody has asked for. */
export interface Due {
  isDoubt: boolean;
  /** The result's lifetime. Doubt never holds up a poll. */
  ttl: number;
  readers: readonly RefetchOptions[];
  /** Called, if it was held back, when it is worth asking again. */
  retry(): void;
}

/** The options of the readers of each result, by its key. */
export type Readers = (cache: string) => Iterable<[string, readonly RefetchOptions[]]>;

export interface PolicyOptions extends Pick<RefetchOptions, 'refetchWhenHidden'> {
  /**
   * Makes data stale when the page is shown again: all of it, or the results that are at least this
   * many ms old. A function is a source of such events, as React Native needs.
   */
  refetchOnFocus?: boolean | number | Subscribe;
  /** Makes all data stale when the network returns. */
  refetchOnReconnect?: boolean;
}

/** What holds for a result whose readers say nothing. */
export const usualOptions = ({
  refetchOnFocus,
  refetchWhenHidden,
}: PolicyOptions): RefetchOptions => ({
  refetchOnFocus: typeof refetchOnFocus === 'function' || refetchOnFocus,
  refetchWhenHidden,
});

export type Policy = ReturnType<typeof createPolicy>;

export function createPolicy(clock: Clock, options: PolicyOptions) {
  const onShown = share(browserFocus);
  const sinceEnd = ({ endedAt }: Pace) => Math.abs(clock.now() - endedAt);
  /** Stands for all results: the end of one fetch may mount the readers of another. */
  const all = createPace();
  const noteAnswer = (pace: Pace) => void (all.endedAt = pace.endedAt = clock.now());

  function countAsk(pace: Pace, cause = pace) {
    const isInARow = sinceEnd(cause) < SOON && sinceEnd(pace) < LONGEST_WAIT;
    return (pace.asks = isInARow ? pace.asks + 1 : 0);
  }

  function beginWait(pace: Pace, { ttl, retry }: Due) {
    const weight = sinceEnd(pace) < AT_ONCE ? 1 : 0.1;
    pace.doubts = sinceEnd(pace) <= SOON ? pace.doubts + weight : 1;
    const doublings = pace.doubts - FREE_DOUBTS - 1;
    const length = Math.min(FIRST_WAIT * 2 ** doublings, LONGEST_WAIT, ttl || Infinity);
    const rest = doublings < 0 ? 0 : length - sinceEnd(pace);
    const wait: Pace['wait'] = { isOver: rest <= 0 };
    const end = () => ((wait.isOver = true), retry());
    if (!wait.isOver) wait.cancel = clock.schedule(end, rest, { background: true });
    return wait;
  }

  return {
    options,
    readers: new Set<Readers>(),
    isWatchingFocus: false,

    /**
     * Counts a mount that would fetch. A parent that shows a spinner in place of a child which loads
     * would have them take turns for ever.
     */
    admitsMount: (pace: Pace): boolean => countAsk(pace, all) <= REPEATS,

    /** Whether the next mount would be one too many. */
    isMountLoop: ({ asks }: Pace): boolean => asks >= REPEATS,

    /** Counts a plain load after a failure. After as many refusals as tries, it gets through again. */
    admitsRetry(pace: Pace): boolean {
      if (countAsk(pace) > 2 * RETRIES) pace.asks = 0;
      return pace.asks <= RETRIES;
    },

    admitsRefetch(pace: Pace, due: Due): boolean {
      const goesOn = (it: RefetchOptions = {}) => it.refetchWhenHidden ?? options.refetchWhenHidden;
      pace.stopListening?.();
      if (isHidden() && !(due.readers.length > 0 ? due.readers.some(goesOn) : goesOn())) {
        const stop = onShown(() => (stop(), due.retry()));
        pace.stopListening = stop;
        return false;
      }
      return !due.isDoubt || (pace.wait ??= beginWait(pace, due)).isOver;
    },

    /** Whether a fetch has only just ended, so that its failure is no old one. */
    hasJustEnded: (pace: Pace): boolean => sinceEnd(pace) < SOON,

    /** Hears that the last reader has left with nothing under way. The next is a new visit. */
    noteLeft(pace: Pace): void {
      pace.endedAt = -Infinity;
      pace.asks = 0;
    },

    /** Hears of an answer or a failure before readers do, where the fetch may go on after it. */
    noteAnswer,

    noteEnd(pace: Pace): void {
      noteAnswer(pace);
      if (!pace.wait) pace.doubts = 0;
      pace.wait?.cancel?.();
      pace.wait = undefined;
    },
  };
}
