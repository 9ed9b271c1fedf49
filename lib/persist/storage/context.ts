import type { Definition, WritingContext } from '../../plugin';
import type { Locks } from './locks';
import type { ScopedStorage } from './storage';
import type { WithLock } from './withLock';

/** What the parts of one `persist` call share. */
export interface PersistContext extends WritingContext {
  definition: Definition;
  storage: ScopedStorage;
  locks: Locks | undefined;
  withLock: WithLock;
  /** Aborts when persistence has stopped. */
  signal: AbortSignal;
  report(error: unknown): void;
  /** Runs a job after those before it. A failure is reported, and the promise still resolves. */
  enqueue(job: () => Promise<unknown>): Promise<void>;
  /** True from a reset, on any page, until storage is emptied. What was read must then be dropped. */
  isReset(): Promise<boolean>;
  /** Finishes a reset in the middle of a job. Gives false if storage is still to be emptied. */
  finishReset(): Promise<boolean>;
}
