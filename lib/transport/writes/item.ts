import type { PlainError } from '../../common/errors';
import type { Fields } from '../../common/json';
import type { Outcome } from '../../common/outcome';
import type { Transform } from '../../features/requests/mutateAction';
import type { QueuedWrite } from '../context';
import type { Send } from '../delivery/send';
import type { StoredWrite } from './write';

/** A write in the queue. */
export interface QueueItem {
  write: StoredWrite;
  /** The lower rank goes first in a lane. */
  rank: number;
  status: QueuedWrite['status'];
  error?: PlainError;
  transform?: Transform;
  /** The rows of the entities that it creates, by temporary id, as its guess left them. */
  guessed?: Map<string, Fields>;
  /** Readies a write from storage when its turn comes, or throws if it must not be sent. */
  prepare?(send: Send<unknown>, signal: AbortSignal): Promise<void> | undefined;
  /** Set once the write's turn has come. */
  controller?: AbortController;
  /** Set while an attempt waits to be saved, and has not left. It takes that attempt back. */
  recall?(): void;
  outcome: Promise<Outcome>;
  resolve(outcome: Outcome | Promise<Outcome>): void;
}

export function createItem(write: StoredWrite, rank: number, transform?: Transform): QueueItem {
  let resolve!: QueueItem['resolve'];
  const outcome = new Promise<Outcome>((done) => (resolve = done));
  return { write, rank, status: 'waiting', transform, outcome, resolve };
}
