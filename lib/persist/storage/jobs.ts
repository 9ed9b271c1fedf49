import type { Clock } from '../../common/clock';
import { toPlainError, type PlainError } from '../../common/errors';
import { guard } from '../../plugin';
import type { PersistContext } from './context';
import type { ResetNote } from './resetNote';

export interface Jobs extends Pick<
  PersistContext,
  'report' | 'enqueue' | 'isReset' | 'finishReset'
> {
  /** Has storage emptied before the next job, bar the writes of other accounts than this. */
  reset(account?: string): void;
}

const RETRY = 2000;

const nothing = async () => {};

/** How long the same error is not reported again, in ms. */
const QUIET = 60_000;

/** Runs one tab's work on storage a job at a time, so that no job sees another half done. */
export function createJobs(
  clock: Clock,
  signal: AbortSignal,
  onError: (error: PlainError) => void,
  note: ResetNote,
  erase: (accounts: string[]) => Promise<void>,
): Jobs {
  let last = Promise.resolve();
  const reported = new Map<string, number>();
  let resets = 0;
  let erased = 0;
  const accounts = new Set<string>();
  let cancelRetry: (() => void) | undefined;

  function report(thrown: unknown) {
    const error = toPlainError(thrown);
    // A broken storage fails the same way on every try.
    const kind = error.code === 'storage-full' ? error.code : error.message;
    for (const [old, time] of reported)
      if (Math.abs(clock.now() - time) >= QUIET) reported.delete(old);
    if (reported.has(kind)) return;
    reported.set(kind, clock.now());
    guard(() => onError(error));
  }

  async function catchUp() {
    cancelRetry?.();
    try {
      while (erased < resets) {
        const target = resets;
        await erase([...accounts]);
        if (target === resets) await note.remove();
        erased = target;
      }
      accounts.clear();
    } catch (error) {
      report(error);
      // The last user's data is still there, and the next job may be long in coming.
      cancelRetry = clock.schedule(() => enqueue(nothing), RETRY, { background: true });
    }
  }

  async function run(job: () => Promise<unknown>) {
    if (signal.aborted) return;
    if (erased < resets) await catchUp();
    await job();
  }

  const enqueue: Jobs['enqueue'] = (job) => (last = last.then(() => run(job)).catch(report));

  function eraseSoon() {
    resets++;
    void enqueue(nothing);
  }

  async function isReset() {
    const named = erased === resets && (await note.read());
    for (const account of named || []) accounts.add(account);
    if (named) eraseSoon();
    return erased < resets;
  }

  return {
    report,
    enqueue,
    isReset,

    async finishReset() {
      if (await isReset()) await catchUp();
      return erased === resets;
    },

    reset(account) {
      if (account !== undefined) accounts.add(account);
      note.leave([...accounts]);
      eraseSoon();
    },
  };
}
