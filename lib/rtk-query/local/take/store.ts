import { isPlainObject } from '../../../common/json';
import {
  ANSWER,
  cacheAction,
  finishAction,
  INITIAL,
  lookup,
  mergeEntities,
  readEntry,
  RECEIVE,
  resultKey,
  stampsOf,
  typeOfKey,
  writeActions,
  writeConfirmed,
  type CacheState,
  type Draft,
  type Entry,
  type InputReader,
  type ReceivePayload,
  type Slot,
  type Stamp,
} from '../../../plugin';
import { stampAt, type ApiContext } from '../../api/context';
import { keyIn, toJson, type VisitEntity } from '../../api/data';
import type { Request } from '../../api/tracking';
import { isCommitted } from '../../requests/patchLog';
import { readerFor } from '../../requests/readerFor';

// How an entry's data gets into the cache. What is not JSON is left out.

type Search = (visit: VisitEntity) => void;

function write(
  context: ApiContext,
  state: CacheState,
  order: number,
  reader: InputReader | undefined,
  steps: (draft: Draft) => void,
): CacheState {
  return writeConfirmed(context, state, stampAt(context, order), (draft) => {
    draft.notes.inputReader = reader;
    steps(draft);
  });
}

/** Most data is JSON, so it is copied only once it has turned out not to be. */
function asJson<T>(payload: ReceivePayload, use: (payload: ReceivePayload) => T): T {
  try {
    return use(payload);
  } catch (error) {
    if (Object(error).code !== 'not-json') throw error;
    const { data, nextPages } = payload;
    return use({ ...payload, data: toJson(data), nextPages: nextPages?.map(toJson) });
  }
}

/** Writes an answer as a result. `newer` are the entities of which the cache has a later word. */
export function storeAnswer(
  context: ApiContext,
  before: CacheState,
  request: Request,
  given: ReceivePayload,
): { state: CacheState; newer: Set<string> } {
  const { definition } = context;
  const { order, beside } = request;
  const isLater = (stamp: Stamp) =>
    !!stamp.edits || (stamp.order !== order && stamp.order > (beside ?? order));
  const isNewer = (entry: Entry) =>
    !entry.row || (entry.fieldStamps ? stampsOf(entry).some(isLater) : isLater(entry.stamp));

  return asJson(given, (payload) => {
    const newer = new Set<string>();
    const state = write(context, before, order, readerFor(request), (draft) => {
      writeActions(draft, cacheAction(definition, RECEIVE, payload));
      for (const { key, item } of draft.visits) if (item && isNewer(item)) newer.add(key);
      // A new value that has lost to a guess may have come after that, and belong in other lists.
      for (const key of beside === undefined ? [] : draft.overruled)
        if (stampsOf(readEntry(draft, key)!).some(isCommitted)) draft.marked.add(typeOfKey(key));
    });
    if (beside === undefined) return { state, newer };

    // What it only repeated was true at least until those mutations began.
    const { shape, data, nextPages = [] } = payload;
    const pages = [data, ...nextPages].map((data) =>
      cacheAction(definition, ANSWER, { shape, data }),
    );
    const reader = readerFor({ key: request.key, order: beside });
    return { state: write(context, state, beside, reader, (it) => writeActions(it, pages)), newer };
  });
}

/** Likewise for the copies in an answer that is only part of a result. */
export function storeStated(
  context: ApiContext,
  before: CacheState,
  request: Request,
  search: Search,
) {
  const { key, order, beside } = request;
  const state = storeCopies(context, before, order, search, readerFor(request));
  if (beside === undefined) return state;
  return storeCopies(context, state, beside, search, readerFor({ key, order: beside }));
}

/** Makes a result of data that is no answer, or not all of it. That keeps its entities, and says nothing of them. */
export function storeLinks(context: ApiContext, state: CacheState, given: ReceivePayload) {
  const { definition } = context;
  const order = Math.max(lookup(state.records, resultKey(given.key))?.stamp.order ?? 0, INITIAL);
  const reader: InputReader = { take: (_, slot, object) => keyIn(slot, object) };
  return asJson(given, (payload) =>
    write(context, state, order, reader, (draft) =>
      writeActions(draft, cacheAction(definition, RECEIVE, payload)),
    ),
  );
}

/** Writes each copy that `search` visits. At the order `INITIAL` they only fill gaps. */
export function storeCopies(
  context: ApiContext,
  state: CacheState,
  order: number,
  search: Search,
  reader?: InputReader,
): CacheState {
  const copies: [unknown, Slot][] = [];
  search((_, copy, slot) => isPlainObject(copy) && copies.push([copy, slot]));
  return write(context, state, order, reader, (draft) => {
    for (const [copy, slot] of copies)
      mergeEntities(draft, slot, toJson(copy), { subject: 'the entry', path: ['data'] }, 'server');
    finishAction(draft);
  });
}
