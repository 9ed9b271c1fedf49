import { isPlainObject } from '../../common/json';
import {
  ANSWER,
  cacheAction,
  finishAction,
  INITIAL,
  lookup,
  mergeEntities,
  RECEIVE,
  resultKey,
  stampsOf,
  writeActions,
  writeConfirmed,
  type CacheState,
  type Draft,
  type InputReader,
  type ReceivePayload,
  type Slot,
} from '../../plugin';
import { stampAt, type ApiContext } from '../api/context';
import { keyIn, toJson, type VisitEntity } from '../api/data';
import type { Request } from '../api/tracking';
import { newFieldsOf } from '../requests/overlaps';

// How an entry's data gets into the cache. What is not JSON is left out.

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

export const readerFor = (request: Request) =>
  request.beside === undefined ? undefined : newFieldsOf(request);

/** Writes an answer as a result. `newer` gets the entities of which the cache has a later word. */
export function storeAnswer(
  context: ApiContext,
  before: CacheState,
  request: Request,
  given: ReceivePayload,
  newer: Set<string>,
): CacheState {
  const { definition } = context;
  const { order, beside } = request;

  return asJson(given, (payload) => {
    const state = write(context, before, order, readerFor(request), (draft) => {
      writeActions(draft, cacheAction(definition, RECEIVE, payload));
      for (const { key, item } of draft.visits) {
        const isOwn = item?.stamp === draft.stamp && !item.fieldStamps;
        if (
          !isOwn &&
          item &&
          (!item.row ||
            stampsOf(item).some(
              (it) => it !== draft.stamp && (it.edits || it.order > (beside ?? order)),
            ))
        )
          newer.add(key);
      }
    });
    if (beside === undefined) return state;
    // What it only repeated was true at least until those mutations began.
    const { shape, data, nextPages = [] } = payload;
    const repeats = [data, ...nextPages].map((it) =>
      cacheAction(definition, ANSWER, { shape, data: it }),
    );
    return write(context, state, beside, undefined, (draft) => writeActions(draft, repeats));
  });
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
  search: (visit: VisitEntity) => void,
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
