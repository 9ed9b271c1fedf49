import type { UnknownAction } from 'redux';
import type { Definition } from '../definition/definition';
import type { Shape } from '../records/shape';
import type { Page } from '../records/state';

// These names are stored with pending and queued writes, so they never change.
export const RECEIVE = 'strata/receive';
export const MERGE = 'strata/merge';
export const REMOVE = 'strata/remove';
export const INVALIDATE = 'strata/invalidate';
export const RESET = 'strata/reset';
/** A reset that an app's reducers must not take for a logout. */
export const ACCOUNT_CHANGED = 'strata/accountChanged';
/** These two hold a list of cache actions: a write's guess, and what its answer says. */
export const MUTATE = 'strata/mutate';
export const MUTATE_SUCCESS = 'strata/mutate_SUCCESS';
/** Merges the entities of an answer that is not kept as a result. */
export const ANSWER = 'strata/answer';

export type CacheAction<Payload = object> = {
  type: string;
  /** `cache` is the name of the cache that the action is for. */
  payload: Payload & { cache: string };
  meta?: object;
};

export interface ReceivePayload {
  key: string;
  shape?: Shape;
  data: unknown;
  /** Pages that follow `data`, when a paged result is fetched again. */
  nextPages?: unknown[];
  /** How many pages at the start the server said are unchanged. They stand in for `data`. */
  unchanged?: number;
  /** For pages that each came by the cursor of the one before: the cursor that each gave. */
  cursors?: unknown[];
  /** Likewise what else each page says of its place, where the result may not start at its first. */
  starts?: Pick<Page, 'cursor' | 'previous'>[];
  /** The cursors name rows, so rows that leave the list do not shift them. */
  keyset?: boolean;
  append?: boolean;
  /** Each page goes before the others. */
  backward?: boolean;
  maxPages?: number;
  /** For a page of a list that has been replaced since: the item that it was asked to follow. */
  after?: unknown;
  ttl?: number;
}

export function cacheAction<Payload extends object>(
  definition: Definition,
  type: string,
  payload: Payload,
): CacheAction<Payload> {
  // A spread that adds a key gives V8 a new hidden class each time, which slows every reader.
  return { type, payload: Object.assign({}, payload, { cache: definition.name }) };
}

export function isFor(definition: Definition, action: UnknownAction): action is CacheAction {
  const { type, payload } = action as Partial<CacheAction>;
  return payload?.cache === definition.name && !!type?.startsWith('strata/');
}

export const isReset = ({ type }: UnknownAction): boolean =>
  type === RESET || type === ACCOUNT_CHANGED;

export const isWrite = (definition: Definition, action: UnknownAction): boolean =>
  isFor(definition, action) && Object.hasOwn(definition.writers, action.type);

export const cacheNameOf = ({ payload }: UnknownAction): string =>
  (payload as Partial<CacheAction['payload']> | undefined)?.cache ?? '';
