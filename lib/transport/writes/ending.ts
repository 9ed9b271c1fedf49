import { StrataError, toPlainError, type PlainError } from '../../common/errors';
import { toList } from '../../common/json';
import type { Outcome } from '../../common/outcome';
import { isTempId, tempIdsIn } from '../../features/transactions/tempId';
import { cacheAction, INVALIDATE, type CacheAction } from '../../kernel/draft/actionTypes';
import { withStrataMeta, type Created, type StrataMeta } from '../../kernel/draft/meta';
import { entityKey } from '../../kernel/records/keys';
import { lookup } from '../../kernel/records/table';
import { REVERT } from '../../optimistic/constants';
import { statesOf, type TransportContext } from '../context';
import { apply, guard } from '../delivery/apply';
import type { QueueItem } from './item';
import { matchIds, type Returned } from './matchIds';
import { bare, toCommit, toRevert, type WriteKind } from './settlement';
import { cacheOf, createdBy, type StoredWrite } from './write';

export interface Ending extends Pick<StrataMeta, 'replaced'> {
  created?: readonly Created[];
  outcome: Outcome | Promise<Outcome>;
  /** Why the write was not confirmed. */
  error?: PlainError;
}

/** Settles a write by its answer. `sent` has the order of its request, and any doubt about it. */
export function accept(
  context: TransportContext,
  item: QueueItem,
  kind: WriteKind,
  data: unknown,
  sent: Pick<StrataMeta, 'order' | 'uncertain'>,
): Ending {
  const { write } = item;
  const now = context.network.clock.now();
  const isCached = ({ type, id }: Returned) =>
    !!type && statesOf(context).some(({ records }) => lookup(records, entityKey(type, id))?.row);
  const match = (returned: Returned[]) =>
    returned.length > 0 ? matchIds(item, returned, isCached) : chosenIds(write);

  try {
    const answer = kind.read(write, data, context.caches.get(cacheOf(write)!), match);
    const { created = [], replaced, replacesGuess, ending } = answer;
    const outcome = { data: answer.data };
    if (ending) {
      const error = answer.error ?? { message: 'The server did not confirm the write.' };
      reject(context, write, error, ending === 'unknown', kind);
      const dated = (action: CacheAction) => withStrataMeta(action, { now, order: sent.order });
      applyAll(context, answer.actions.map(dated));
      return { outcome, error };
    }
    checkCreated(write, created);
    // A list, even an empty one, has the reducer drop what is left under a temporary id.
    const keepsOwn = created.length > 0 && created.every(({ tempId, id }) => tempId === id);
    // Apps read a single one as `created.id`.
    const ids = created.length === 1 ? created[0] : created;
    const meta = { ...sent, now, replaced, replacesGuess, created: keepsOwn ? undefined : ids };
    apply(context, toCommit(write, answer, meta));
    applyAll(context, invalidations(context, write));
    return { outcome, created, replaced };
  } catch (thrown) {
    // An answer that we cannot use still means that the server acted.
    return reject(context, write, toPlainError(thrown), true, kind);
  }
}

/** A write that names no `creates`, sends an id and hears of no other has chosen that id itself. */
function chosenIds(write: StoredWrite): Created[] {
  const sent = tempIdsIn(write.creates === undefined && write.request);
  return createdBy(write).flatMap((id) => (sent.has(id) ? { tempId: id, id } : []));
}

function checkCreated({ creates }: StoredWrite, created: readonly Created[]): void {
  const matched = new Set(created.map(({ tempId }) => tempId));
  const missing = toList(creates).find((id) => isTempId(id) && !matched.has(id));
  if (missing === undefined) return;
  throw new StrataError(
    'missing-id',
    `the answer has no id to replace ${missing}. Have the server return what it created, and name it in the shape.`,
  );
}

/** Takes a guess back. If the server may have acted, what the write affects goes stale. */
export function reject(
  context: TransportContext,
  write: StoredWrite,
  error: PlainError,
  uncertain = false,
  kind?: WriteKind,
): Ending {
  try {
    apply(context, toRevert(write, error, { now: context.network.clock.now(), uncertain }));
  } catch (refusal) {
    console.error(refusal);
    apply(context, bare({ type: REVERT, id: write.id }));
  }
  if (uncertain) {
    // The shape of a stored write may name a type that is gone.
    guard(() => {
      const invalidates = write.invalidates?.length
        ? write.invalidates
        : typesAtStake(context, write);
      applyAll(context, invalidations(context, { ...write, invalidates }));
    });
    guard(() => applyAll(context, kind?.affected?.(write) ?? []));
  }
  return { outcome: { error }, error };
}

/** Where no guess shows what a write is about, its shape does. */
function typesAtStake({ caches }: TransportContext, write: StoredWrite) {
  const definition = caches.get(cacheOf(write)!);
  if (!definition || write.shape === undefined || write.touches.length > 0) return [];
  return definition.slotOf(write.shape).names.map((type) => ({ type }));
}

function invalidations({ caches }: TransportContext, write: StoredWrite): CacheAction[] {
  const { invalidates = [], missed = [] } = write;
  const targets = [...invalidates, ...missed.map((key) => ({ key }))];
  // With no target it would reach everything.
  return targets.length > 0
    ? [cacheAction(caches.get(cacheOf(write)!)!, INVALIDATE, { targets })]
    : [];
}

/** The write has ended by now, whatever the reducer makes of these. */
function applyAll(context: TransportContext, actions: CacheAction[]): void {
  for (const action of actions) guard(() => apply(context, action));
}
