import { isPlainObject } from '../../../common/json';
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
  type Entry,
  type InputReader,
  type ReceivePayload,
  type Stamp,
} from '../../../plugin';
import { stampAt, type ApiContext } from '../../api/context';
import { keyIn, toJson, type VisitEntity } from '../../api/data';
import type { Request } from '../../api/tracking';
import { repeatedAt } from '../../requests/overlaps';
import { noteAnswer, type Stated } from '../../requests/patchLog';
import { readerFor } from '../../requests/readerFor';

// How an entry's data gets into the cache. What is not JSON is left out.

type Steps = (draft: Draft) => void;

/** At the order `INITIAL`, what is written only fills gaps. */
export function store(
  context: ApiContext,
  state: CacheState,
  given: number | Stamp,
  steps: Steps,
  reader?: InputReader,
): CacheState {
  const stamp = typeof given === 'number' ? stampAt(context, given) : given;
  return writeConfirmed(context, state, stamp, (draft) => {
    draft.notes.inputReader = reader;
    steps(draft);
  });
}

/** The steps that write each copy that `search` visits. */
export const copiesIn =
  (search: (visit: VisitEntity) => void): Steps =>
  (draft) => {
    search((_, copy, slot) => {
      const place = { subject: 'the entry', path: ['data'] };
      if (isPlainObject(copy)) mergeEntities(draft, slot, toJson(copy, slot), place, 'server');
    });
    finishAction(draft);
  };

/** Writes what the answer to a query says. `again` writes its entities alone. */
export function storeStated(
  context: ApiContext,
  before: CacheState,
  request: Request,
  steps: Steps,
  again = steps,
  take?: InputReader['take'],
): CacheState {
  const { key, order, beside } = request;
  const stamp = {
    ...stampAt(context, order),
    ...(before.pending.length > 0 && { arrived: before.tick }),
  };

  const state = store(context, before, stamp, steps, {
    ...readerFor(request),
    ...(take && { take }),
  });
  if (beside === undefined) return state;

  const reader = readerFor({ key, order, outdated: request.outdated });
  const stated: Stated = {};
  const narrow: InputReader['narrow'] = (draft, target, given) => {
    const fields = reader.narrow!(draft, target, given);
    stated[target.key] = { ...stated[target.key], ...fields };
    return fields;
  };
  const repeated = store(context, state, repeatedAt(before, request), again, { ...reader, narrow });
  return noteAnswer(repeated, order, stated);
}

/** Most data is JSON, so it is copied only once it has turned out not to be. */
function asJson<T>(
  { definition }: ApiContext,
  payload: ReceivePayload,
  use: (payload: ReceivePayload) => T,
): T {
  try {
    return use(payload);
  } catch (error) {
    if (Object(error).code !== 'not-json') throw error;
    const json = (page: unknown) => toJson(page, definition.slotOf(payload.shape!));
    return use({ ...payload, data: json(payload.data), nextPages: payload.nextPages?.map(json) });
  }
}

/** Writes an answer as a result. `newer` are the entities of which the cache has a later word. */
export function storeAnswer(
  context: ApiContext,
  before: CacheState,
  request: Request,
  given: ReceivePayload,
  unchanged?: InputReader['take'],
): { state: CacheState; newer: Set<string> } {
  const { definition } = context;
  const { order, beside = order } = request;
  const isLater = (stamp: Stamp) =>
    !!stamp.edits || (stamp.order !== order && stamp.order > beside);
  const isNewer = (entry: Entry) =>
    !entry.row || (entry.fieldStamps ? stampsOf(entry).some(isLater) : isLater(entry.stamp));

  return asJson(context, given, (payload) => {
    const { shape, data, nextPages = [] } = payload;
    const newer = new Set<string>();
    function receive(draft: Draft): void {
      writeActions(draft, cacheAction(definition, RECEIVE, payload));
      for (const { key, item } of draft.visits) if (item && isNewer(item)) newer.add(key);
    }
    const answers = [data, ...nextPages].map((data) =>
      cacheAction(definition, ANSWER, { shape, data }),
    );
    const again = (draft: Draft) => writeActions(draft, answers);
    // The rows of a copy cannot be told by their identity.
    const take = payload === given ? unchanged : undefined;
    return { state: storeStated(context, before, request, receive, again, take), newer };
  });
}

/** Makes a result of data that is no answer, or not all of it. That keeps its entities, and says nothing of them. */
export function storeLinks(context: ApiContext, state: CacheState, given: ReceivePayload) {
  const order = Math.max(lookup(state.records, resultKey(given.key))?.stamp.order ?? 0, INITIAL);
  const reader: InputReader = { take: (_, slot, object) => keyIn(slot, object) };
  return asJson(context, given, (payload) => {
    const action = cacheAction(context.definition, RECEIVE, payload);
    return store(context, state, order, (draft) => writeActions(draft, action), reader);
  });
}
