import { isEqual } from '../../common/equality';
import { INITIAL, lookup, transactionOf, type CacheState, type InputReader } from '../../plugin';
import {
  asRequest,
  patchesIn,
  resultName,
  upsertedBy,
  type ApiContext,
  type ImmerPatch,
  type Step,
} from '../api/context';
import {
  forEachEntity,
  forEachUnshared,
  hasPages,
  type Pages,
  type VisitEntity,
} from '../api/data';
import { endpointOf } from '../api/definitions';
import { trackingOf, type Request } from '../api/tracking';
import type { Covers } from '../requests/patchLog';
import { applyEdits, editsBetween, valueAt, type Edit } from './edits';
import type { Endpoint } from './endpoints';
import { versionsOf, type LocalEntry, type Versions } from './entry';
import { toReceived } from './lists';
import { endsOf, withNewPage } from './pageParams';
import { afterAnswer, newPatch, undoneBy, undoOf, valueIn, withPatch, type Local } from './patches';
import { readerFor, storeAnswer, storeCopies, storeLinks } from './store';

/** An entry that RTK Query's reducer, or something else, may have changed. */
export interface Subject {
  context: ApiContext;
  endpoint: Endpoint;
  key: string;
  entry: LocalEntry;
  /** As it was shown before, and what was known of that. */
  old: LocalEntry | undefined;
  known: Local | undefined;
}

/** What has become of it. */
export interface Taken extends Versions {
  state: CacheState;
  tracked: Local;
  /** The entities of which the cache may know better. */
  keys: Pick<Set<string>, 'has'>;
  /** What its result was made from just now. */
  result?: 'answer' | 'page' | 'entry';
  /** A refused change was undone, so even the cache's copy of the entry's own answer is better. */
  isUndone?: boolean;
}

const ALL = { has: () => true };

/** Gives undefined if nothing has changed, and null if the entry is to be RTK Query's alone. */
export function takeEntry(subject: Subject, state: CacheState, step: Step, order: number) {
  const { context, key, entry, old, known } = subject;
  const { path, api } = context;
  const { action } = step;
  const { meta, payload } = asRequest(path, action) ?? {};
  const isOwn = meta?.requestStatus === 'fulfilled' && meta.arg.queryCacheKey === key;
  // `upsertQueryData` is a request whose argument has the data, under a symbol.
  const isUpsert = isOwn
    ? Object.getOwnPropertySymbols(meta.arg).some(
        (it) => it.description === 'forceQueryFn' && Reflect.get(meta.arg, it),
      )
    : upsertedBy(path, action).some((it) => it.queryDescription.queryCacheKey === key);
  const isFollowed = !!known?.result && old?.data !== undefined;
  const isMerged =
    (isOwn || isUpsert) && old?.data !== undefined && !!endpointOf(api, entry.endpointName).merge;

  if (isUpsert)
    return isMerged && isFollowed ? takePatch(subject, state) : takeUpsert(subject, state);
  if (isOwn && entry.requestId === meta.requestId && !(entry.ignoreDataUpToSeq! >= meta.seq!)) {
    const request = lookup(trackingOf(context, state).requests, meta.requestId);
    const isPage =
      meta.arg.direction &&
      hasPages(old?.data) &&
      hasPages(entry.data) &&
      old.data.pages.length > 0;
    if (!request || ((isMerged || isPage) && !isFollowed)) return null;
    if (isMerged) return takeMerge(subject, state, request, payload);
    return isPage
      ? takePage(subject, state, request, meta.arg.direction!)
      : takeAnswer(subject, state, request);
  }

  const isSameAnswer = known?.order !== undefined && (isOwn || known.time === timeOf(entry));
  // A history that replays the api's actions gives the entry as it was before the cache changed it.
  const isReplay = isSameAnswer && !!transactionOf(action);
  if (!isSameAnswer || (entry.strata !== old?.strata && !isReplay))
    return adopt(subject, state, order);
  if (!isFollowed) return known.result ? adopt(subject, state, order) : null;

  const patched = patchesIn(path, action);
  if (patched?.queryCacheKey === key) return takePatch(subject, state, patched.patches);
  if (entry.data !== old!.data && !isReplay) return takePatch(subject, state);
  return isOwn || isReplay
    ? { state, tracked: known, ...versionsOf(old!), keys: new Set<string>() }
    : undefined;
}

export const timeOf = (entry: LocalEntry) => entry.fulfilledTimeStamp ?? null;

const slotOf = ({ context, endpoint, entry }: Subject) =>
  context.definition.slotOf(endpoint.shapeOf(entry.data));

function payloadOf(subject: Subject, { confirmed, answered }: Versions, direction?: string) {
  const { context, endpoint, key, entry } = subject;
  const { list, name } = endpoint;
  if (!list)
    return { key: resultName(context, key), shape: endpoint.shapeOf(confirmed), data: confirmed };
  const ends = endsOf(context.api, name, answered, entry.originalArgs);
  return {
    key: list.resultFor(entry.originalArgs),
    ...toReceived(list, confirmed, ends, direction),
  };
}

const anew = ({ key, known }: Subject, result: string, order: number): Local => ({
  ...{ key, result, order, time: null },
  patches: afterAnswer(known),
});

function takeAnswer(subject: Subject, before: CacheState, request: Request): Taken {
  const versions = { confirmed: subject.entry.data, answered: subject.entry.data };
  const payload = payloadOf(subject, versions);
  const keys = new Set<string>();
  const state = storeAnswer(subject.context, before, request, payload, keys);
  const tracked = anew(subject, payload.key, request.beside ?? request.order);
  return { state, tracked, ...versions, keys, result: 'answer' };
}

/** The rows that a further answer brings are newer than the entry's others. */
const withRowsOf = ({ known }: Subject, { order, beside = order }: Request, covers: Covers) =>
  withPatch(known!, { at: beside, order: beside, covers, by: [] });

function takePage(
  subject: Subject,
  before: CacheState,
  request: Request,
  direction: string,
): Taken {
  const { context, endpoint, entry, old } = subject;
  const data = entry.data as Pages;
  const held = versionsOf(old!) as Record<keyof Versions, Pages>;
  const confirmed = request.hasGuesses || endpoint.list ? withNewPage(held.confirmed, data) : data;
  const versions = { confirmed, answered: withNewPage(held.answered, data) };
  const end = direction === 'backward' ? 0 : -1;
  // Older releases of RTK Query answer with the same pages where there is no further one.
  const isNew = !held.confirmed.pageParams.some((it) => isEqual(it, data.pageParams.at(end)));
  const page = { pages: isNew ? [data.pages.at(end)] : [] };
  const search = (visit: VisitEntity) => forEachEntity(slotOf(subject), page, visit);
  const covers: Covers = {};
  search((key) => (covers[key] = true));

  const payload = payloadOf(subject, versions, direction);
  let state = before;
  if (!endpoint.list) {
    state = storeCopies(context, state, request.order, search, readerFor(request));
    state = storeLinks(context, state, payload);
  } else if (isNew) state = storeAnswer(context, state, request, payload, new Set());
  return {
    state,
    tracked: withRowsOf(subject, request, covers),
    ...versions,
    keys: ALL,
    result: 'page',
  };
}

function takeMerge(subject: Subject, before: CacheState, request: Request, answer: unknown): Taken {
  const { context, old } = subject;
  const slot = slotOf(subject);
  const { covers, ...versions } = carryOver(subject);
  const reader = readerFor(request);
  // The endpoint's `merge` may have added to a field, where the answer has only the addition.
  const merged: InputReader = {
    take: () => undefined,
    narrow(draft, target, given) {
      const fields = Object.entries(reader?.narrow!(draft, target, given) ?? given);
      const changed = covers[target.key] ?? [];
      return Object.fromEntries(fields.filter(([it]) => changed === true || changed.includes(it)));
    },
  };
  const inAnswer = (visit: VisitEntity) => forEachEntity(slot, answer, visit);
  const inData = (visit: VisitEntity) =>
    forEachUnshared(
      slot,
      versions.confirmed,
      versionsOf(old!).confirmed,
      (key, ...rest) => covers[key] && visit(key, ...rest),
    );

  let state = storeCopies(context, before, request.order, inAnswer, reader);
  state = storeCopies(context, state, request.order, inData, merged);
  const payload = payloadOf(subject, versions);
  const tracked = { ...withRowsOf(subject, request, covers), result: payload.key };
  return {
    state: storeLinks(context, state, payload),
    tracked,
    ...versions,
    keys: ALL,
    result: 'entry',
  };
}

/** Makes beneath the guesses what was done to the data that showed them, or else the given edits. */
function carryOver(subject: Subject, given?: [Edit[], (path: Edit['path']) => unknown]) {
  const { entry, old } = subject;
  const slot = slotOf(subject);
  const held = versionsOf(old!);
  const made = editsBetween(slot, old!.data, entry.data);
  const [edits, find] = given ?? [made.edits, (path: Edit['path']) => valueAt(entry.data, path)];
  const edit = (data: unknown) =>
    data === old!.data && !given ? entry.data : applyEdits(slot, data, edits, find);
  const confirmed = edit(held.confirmed);
  const answered = held.answered === held.confirmed ? confirmed : edit(held.answered);
  const { covers } = given ? editsBetween(slot, held.confirmed, confirmed) : made;
  return { confirmed, answered, covers };
}

function takePatch(subject: Subject, before: CacheState, patches?: ImmerPatch[]): Taken {
  const { entry, old, known } = subject;
  const undone = patches && undoneBy(before, known, patches);
  const { covers, ...versions } = carryOver(
    subject,
    undone?.undo!.isShifted ? [undone.undo.edits, (path) => valueIn(patches!, path)] : undefined,
  );
  if (undone?.ending?.hasFailed) {
    const tracked = { ...known!, patches: known!.patches.filter((it) => it !== undone) };
    const keys = new Set(Object.keys({ ...(undone.covers as Covers), ...covers }));
    return { state: before, tracked, ...versions, keys, isUndone: true };
  }

  const { state, patch, isOwned } = newPatch(before, covers);
  const undo = patches &&
    !undone?.undo!.isShifted && {
      ...undoOf(slotOf(subject), [old!.data, entry.data], patches),
      isOwned,
    };
  const others = known!.patches.map((it) => {
    const { undo, ...rest } = it;
    return it === undone ? rest : it;
  });
  const tracked = withPatch({ ...known!, patches: others }, { ...patch, ...(undo && { undo }) });
  return { state, tracked, ...versions, keys: new Set() };
}

function takeUpsert(subject: Subject, before: CacheState): Taken {
  const { data } = subject.entry;
  const { state, patch } = newPatch(before, true);
  const taken = takeData(subject, state, { confirmed: data, answered: data }, [INITIAL, patch.at]);
  return { ...taken, tracked: withPatch(taken.tracked, patch), keys: new Set() };
}

/** An entry from a server or from storage. Only its time can tell whether it is newer than this store's requests. */
function adopt(subject: Subject, state: CacheState, now: number): Taken {
  const { context, entry } = subject;
  const { firstAt = Infinity, heardAt } = trackingOf(context, state);
  const began = entry.startedTimeStamp ?? 0;
  const isOldest = heardAt !== null && Math.max(began, timeOf(entry) ?? 0) <= firstAt;
  const isNewest = began > (heardAt ?? Infinity);
  // The entries that come together may each have patches, so none outranks another.
  const orders: [number, number] = [isNewest ? now : INITIAL, isOldest ? INITIAL : now];
  return takeData(
    subject,
    { ...state, tick: Math.max(state.tick, now + 1) },
    versionsOf(entry),
    orders,
  );
}

/** Takes data that no request of this store has brought, with the orders that the cache and the entry give it. */
function takeData(
  subject: Subject,
  before: CacheState,
  versions: Versions,
  [stored, own]: [number, number],
): Taken {
  const { context } = subject;
  const search = (visit: VisitEntity) => forEachEntity(slotOf(subject), versions.confirmed, visit);
  const payload = payloadOf(subject, versions);
  const state = storeLinks(context, storeCopies(context, before, stored, search), payload);
  return {
    state,
    tracked: anew(subject, payload.key, own),
    ...versions,
    keys: ALL,
    result: 'entry',
  };
}
