import type { UnknownAction } from 'redux';
import { describe, StrataError } from '../../common/errors';
import type { Outcome } from '../../common/outcome';
import { randomId } from '../../common/randomId';
import type { Definition } from '../../entities/definition/definition';
import type { MutateOptions } from '../../entities/mutateAction';
import type { Shape } from '../../entities/records/shape';
import { isTempId } from '../../entities/records/tempId';
import { cacheAction, MUTATE } from '../../entities/write/actionTypes';

/** A write as the outbox stores it. This is a stored format. */
export interface StoredWrite {
  /** Also the id of its transaction, and its idempotency key. */
  id: string;
  /** Dispatched as the BEGIN. */
  action: UnknownAction;
  request: unknown;
  /** The keys of the entities that its guess wrote. */
  touches: string[];
  shape?: Shape;
  creates?: string;
  queue?: string;
  /** The name of its `WriteKind`, if the transport's own `send` is not the one to send it. */
  channel?: string;
  /** An attempt may have reached the server. */
  attempted?: boolean;
}

/** An unsettled write, as users see it. */
export interface QueuedWrite {
  id: string;
  request: unknown;
  /** It waits for the network or an earlier write, is on its way, or will be tried again. */
  status: 'waiting' | 'sending' | 'retrying';
  /** Takes the write back. Returns false if the server may have seen it already. */
  cancel(): boolean;
}

export interface OptimisticMeta {
  isOptimistic: true;
  /** Goes to `send`. The default is the action's `{ type, payload }`. */
  request?: unknown;
  creates?: string;
  queue?: string;
}

export function fromMutate(
  definition: Definition,
  { optimistic = [], request, shape, creates, queue, kind }: MutateOptions & { kind?: string },
): StoredWrite {
  if (shape !== undefined) definition.slotOf(shape);
  const action = cacheAction(definition, MUTATE, { actions: optimistic });
  return toWrite({ action, request, shape, creates, queue, channel: kind });
}

export function fromOptimistic(action: UnknownAction): StoredWrite {
  const { type, payload } = action;
  const { request = { type, payload }, creates, queue } = action.meta as OptimisticMeta;
  return toWrite({ action, request, creates, queue });
}

function toWrite(parts: Omit<StoredWrite, 'id' | 'touches'>): StoredWrite {
  const { creates } = parts;
  if (creates === undefined || isTempId(creates)) return { id: randomId(), touches: [], ...parts };
  throw new StrataError(
    'bad-action',
    `creates must be an id from tempId(), but got ${describe(creates)}.`,
  );
}

/** The name of the cache that a `mutate` is for. An app's own action is for no cache. */
export const cacheOf = ({ action }: StoredWrite): string | undefined =>
  action.type === MUTATE ? (action.payload as { cache: string }).cache : undefined;

/** A write in the queue. */
export interface QueueItem {
  write: StoredWrite;
  /** The temporary ids that it mentions, bar the one that it creates. */
  mentions: string[];
  status: QueuedWrite['status'];
  /** Set once the write's turn has come. */
  controller?: AbortController;
  outcome: Promise<Outcome>;
  resolve(outcome: Outcome): void;
}
