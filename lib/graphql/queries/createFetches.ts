import { aborted, nextOrder, onAbort, visible, type Stamp } from '../../plugin';
import type { ClientContext } from '../context';
import type { Plan } from '../document/plan';
import { printOperation } from '../document/printOperation';
import { sourceOf } from '../document/queryKey';
import { errorOf, toOperationError, type OperationError } from '../errors';
import type { GraphQLAnswer } from '../transports/transport';
import { ANSWERS, OPEN } from '../write/actions';
import type { Request } from './buildRequest';
import type { Fetch } from './fetch';
import { needsMore, planRequest } from './planRequest';
import { sendAll } from './sendAll';
import { createAnswerStore, type Outcome } from './storeAnswers';

/** A request that is on its way. */
interface Sent extends Request {
  fetch: Fetch;
  since: Stamp;
  /** The requests that bring the fields which this one leaves out. */
  awaited: Set<Sent>;
  /** Resolves once its answer is in the cache, or has failed. */
  stored?: Promise<void>;
}

export type Fetches = ReturnType<typeof createFetches>;

export function createFetches(context: ClientContext) {
  const answers = createAnswerStore(context);
  /** The newest fetch of each query. A forced one may have overtaken another. */
  const newest = new Map<string, Fetch>();
  const unfinished = new Set<Fetch>();
  const openings = new Map<string, Plan>();
  /** The newest request for each field that is on its way, by path. */
  const underWay = new Map<string, Sent>();

  /** Gives a query its result record, in a later microtask. */
  function open(key: string, plan: Plan) {
    if (openings.size === 0) queueMicrotask(sendQueued);
    openings.set(key, plan);
  }

  function enqueue(fetch: Fetch) {
    fetch.phase = 'queued';
    open(fetch.key, fetch.plan);
  }

  /** Begins all the requests of one tick, with a single action. */
  function sendQueued() {
    const state = context.cacheState();
    const since = { order: nextOrder(state), at: context.now() };
    const requests: Sent[] = [];
    const loading = new Set<string>();

    for (const fetch of unfinished) {
      if (fetch.phase !== 'queued') continue;
      fetch.phase = 'sent';
      fetch.began ??= since;
      const awaited = new Set<Sent>();
      const next = planRequest(context, state, fetch, (path) => {
        const other = underWay.get(path);
        // An answer from before an invalidation will be stale when it comes.
        const willServe = other?.fetch.phase === 'sent' && other.since.order > state.lastMark;
        return willServe && !!awaited.add(other);
      });
      if (next) loading.add(fetch.key);
      if (!next) fetch.finish();
      else if ('paths' in next) {
        const sent = { ...next, fetch, since, awaited };
        requests.push(sent);
        for (const path of sent.paths) underWay.set(path, sent);
      } else void answers.store({ fetch, since, ...next }).then(() => fetch.finish());
    }

    const queries = [...openings]
      .filter(([key]) => loading.has(key) || !visible(state, key))
      .map(([key, plan]) => ({ key, source: sourceOf(plan), loading: loading.has(key) }));
    openings.clear();
    if (queries.length > 0)
      context.tell(OPEN, { queries }, loading.size > 0 ? { order: since.order } : {});

    sendAll(context, requests).forEach((answer, index) => {
      requests[index]!.stored = receive(requests[index]!, answer).catch(console.error);
    });
  }

  async function receive(sent: Sent, answering: Promise<GraphQLAnswer>) {
    const { fetch, outgoing, renews, since, awaited } = sent;
    const { extent, began } = fetch;
    const outcome: Outcome = { fetch, since };
    try {
      const answer = await answering;
      const { data, errors, extensions } = answer;
      // The caller did not ask for a look-up, so its failure is no error of the query's.
      const own = errors?.filter(({ path }) => !sent.isParentLookup || path?.length !== 1);
      fetch.hasLostParent = own?.length !== errors?.length;
      if (own?.length) outcome.error = errorOf({ ...answer, errors: own });
      if (extensions) outcome.extensions = extensions;
      if (data)
        outcome.answer = {
          source: printOperation(outgoing!),
          data,
          errors,
          renews,
          began: began!.at!,
        };
    } catch (thrown) {
      outcome.error = toOperationError(thrown, 'network');
    }
    if (!outcome.error && awaited.size > 0)
      await Promise.all([...awaited].map(({ stored }) => stored));

    await answers.store(outcome);
    for (const path of sent.paths) if (underWay.get(path) === sent) underWay.delete(path);
    const isWalking = sent.isPart && outcome.error?.kind === 'field' && outcome.answer;
    const goesOn = (!outcome.error || isWalking) && newest.get(fetch.key) === fetch;
    if (goesOn && (needsMore(context.cacheState(), fetch, since, extent) || sent.isPart))
      enqueue(fetch);
    else fetch.finish();
  }

  function abandon(fetch: Fetch) {
    const isNewest = newest.get(fetch.key) === fetch;
    fetch.finish(toOperationError(aborted(), 'network'));
    const since = { order: nextOrder(context.cacheState()), at: null };
    if (isNewest && fetch.began)
      context.tell(ANSWERS, { answers: [{ ending: { key: fetch.key, since, isAborted: true } }] });
  }

  return {
    open,
    get: (key: string) => newest.get(key),
    isOwn: answers.isOwn,

    /** Fetches a query in a later microtask. `isRepair` says that it was fetched before. */
    start(wanted: Pick<Fetch, 'plan' | 'key' | 'transport' | 'extent'>, isRepair: boolean): Fetch {
      const { key, extent } = wanted;
      const known = newest.get(key);
      if (known && (known.phase === 'queued' || extent === 'lacking')) {
        if (extent !== 'lacking' && known.extent !== 'anew') known.extent = extent;
        return known;
      }
      let resolve!: (error?: OperationError) => void;
      const fetch: Fetch = {
        ...wanted,
        depth: isRepair ? answers.depth() : 0,
        asked: new Map(),
        done: new Promise((done) => (resolve = done)),
        phase: 'queued',
        callers: new Set(),
        finish(error) {
          fetch.phase = 'done';
          if (newest.get(key) === fetch) newest.delete(key);
          unfinished.delete(fetch);
          resolve(error);
        },
      };
      newest.set(key, fetch);
      unfinished.add(fetch);
      context.track(fetch.done);
      enqueue(fetch);
      return fetch;
    },

    /** Counts a caller until its signal aborts. The last to give up takes the request with it. */
    join(fetch: Fetch, signal: AbortSignal | undefined) {
      const { callers } = fetch;
      if (callers.has(signal)) return;
      callers.add(signal);
      if (!signal) return;
      const stop = onAbort(signal, () => {
        callers.delete(signal);
        if (callers.size === 0 && fetch.phase !== 'done') abandon(fetch);
      });
      void fetch.done.then(stop);
    },

    abortAll(error: OperationError) {
      for (const fetch of unfinished) fetch.finish(error);
      for (const waiting of [underWay, openings]) waiting.clear();
    },
  };
}
