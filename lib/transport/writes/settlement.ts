import type { UnknownAction } from 'redux';
import { StrataError, type PlainError } from '../../common/errors';
import { isObject } from '../../common/json';
import type { Definition } from '../../entities/definition/definition';
import type { Slot } from '../../entities/definition/layout';
import { idOfKey, isId, typeOfKey, type Id } from '../../entities/records/keys';
import { ANSWER, cacheAction, type CacheAction } from '../../entities/write/actionTypes';
import type { Created, StrataMeta } from '../../entities/write/meta';
import { COMMIT, REVERT, type Transaction } from '../../optimistic/protocol';
import type { Send } from '../delivery/send';
import { cacheOf, type StoredWrite } from './write';

/** What an answer means for the cache. */
export interface Answer {
  /** What the write's promise resolves to. */
  data: unknown;
  actions: CacheAction[];
  /** The id of the entity that the write created. */
  createdId?: unknown;
  replacesGuess?: boolean;
}

/** Sends one kind of write and reads its answers. To refuse an answer, `read` throws. */
export interface WriteKind {
  send: Send<unknown>;
  read(write: StoredWrite, data: unknown, definition: Definition | undefined): Answer;
}

/** Reads an answer by the write's shape. */
export const readByShape: WriteKind['read'] = (write, data, definition) => {
  const { shape, creates } = write;
  const type = creates === undefined ? undefined : createdType(write);
  // Clients such as axios give empty text for an answer with no content.
  if (definition && shape !== undefined && data !== '') {
    const createdId = creates && findId(definition.slotOf(shape), data, type);
    return { data, createdId, actions: [cacheAction(definition, ANSWER, { shape, data })] };
  }
  const idOf = (type && definition?.findType(type)?.idOf) || (({ id }) => id);
  return { data, actions: [], createdId: creates && isObject(data) ? idOf(data) : undefined };
};

export function createdType({ touches, creates }: StoredWrite): string | undefined {
  const key = touches.find((touched) => idOfKey(touched) === creates);
  return key && typeOfKey(key);
}

/** The id of the outermost entity of `type`, or of any type if the guess named none. */
function findId(root: Slot, data: unknown, type: string | undefined): unknown {
  const queue: [Slot, unknown][] = [[root, data]];
  const seen = new Set<unknown>();
  for (const [slot, value] of queue) {
    if (slot.item && Array.isArray(value)) for (const item of value) queue.push([slot.item, item]);
    if (!isObject(value) || seen.has(value)) continue;
    seen.add(value);
    const layout = slot.layoutOf(value);
    const id =
      layout && 'idOf' in layout && (type ?? layout.name) === layout.name
        ? layout.idOf(value)
        : null;
    if (id != null) return id;
    for (const link of layout?.linksOf(value) ?? []) queue.push([link.slot, value[link.field]]);
  }
  return undefined;
}

export function checkCreated({ creates }: StoredWrite, { createdId }: Answer): Created | undefined {
  if (creates === undefined) return undefined;
  if (isId(createdId)) return { tempId: creates, id: createdId as Id };
  throw new StrataError(
    'missing-id',
    `the answer has no id to replace ${creates}. Have the server return what it created, and name it in the shape.`,
  );
}

function settling(write: StoredWrite, suffix: string, optimistic: Transaction, strata: StrataMeta) {
  const { isOptimistic, ...meta } = (write.action.meta ?? {}) as Record<string, unknown>;
  return { type: write.action.type + suffix, meta: { ...meta, optimistic, strata } };
}

export function toCommit(
  write: StoredWrite,
  answer: Answer,
  strataMeta: StrataMeta,
): UnknownAction {
  const cache = cacheOf(write);
  const payload = cache === undefined ? answer.data : { cache, actions: answer.actions };
  return { ...settling(write, '_SUCCESS', { type: COMMIT, id: write.id }, strataMeta), payload };
}

export function toRevert(
  write: StoredWrite,
  error: PlainError,
  strataMeta: StrataMeta,
): UnknownAction {
  const action = settling(write, '_ERROR', { type: REVERT, id: write.id }, strataMeta);
  return { ...action, payload: error, error: true };
}

/** Joins a transaction without any effect of its own, so that no reducer can refuse it. */
export function bare(optimistic: Transaction): UnknownAction {
  return { type: 'strata/transaction', meta: { optimistic } };
}
