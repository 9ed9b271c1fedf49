import { aborted, createPace, nextOrder, onAbort, visible } from '../../plugin';
import type { CacheState, Pace, Stamp } from '../../plugin';
import type { ClientContext } from '../context';
import type { Plan } from '../document/plan';
import { printOperation } from '../document/printOperation';
import { sourceOf } from '../document/queryKey';
import { errorOf, toOperationError, type OperationError } from '../errors';
import type { GraphQLAnswer } from '../transports/transport';
import { ANSWERS, OPEN } from '../write/actions';
import type { Request } from './buildRequest';
import type { Fetch } from './fetch';
import { planRequest, whatIsLeft } from './planRequest';
import { sendAll } from './sendAll';
import { createAnswerStore, sinceOf, type Outcome } from './storeAnswers';

/** A request that is on its way. */
interface Sent extends Request {
  fetch: Fetch;
  since: Stamp;
  /** The requests that bring the fields which this one leaves out. */
  awaited: Set<Sent>;
  /** Resolves once its answer is in the cache, or has failed. */
  stored?: Promise<void>;
}

type Wanted = Pick<Fetch, 'plan' | 'key' | 'transport' | 'extent' | 'ttl' | 'due' | 'isAsked'>;

export type Fetches = ReturnType<typeof createFetches>;

export function createFetches(context: ClientContext) {
  const answers = createAnswerStore(context);
  const { policy } = context.network;
  const paces = new Map<string, Pace>();
  const paceOf = (key: string) => paces.get(key) ?? paces.set(key, createPace()).get(key)!;
  /** The newest fetch of each query. A forced one may have overtaken another. */
  const newest = new Map<string, Fetch>();
  const unfinished = new Set<Fetch>();
  const openings = new Map<string, { plan: Plan; ttl?: number }>();
  /** The newest request for each field that is on its way, by path. */
  const underWay = new Map<string, Sent>();

  /** Gives a query its result record, in a later microtask. */
  function open(key: string, plan: Plan, ttl = Infinity) {
    if (openings.size === 0) queueMicrotask(sendQueued);
    ttl = Math.min(ttl, openings.get(key)?.ttl ?? ttl);
    openings.set(key, { plan, ...(ttl < Infinity && { ttl }) });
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
      if (fetch.isHeld && !policy.admitsRefetch(paceOf(fetch.key), fetch.due)) {
        fetch.finish();
        continue;
      }
      fetch.isHeld = false;
      fetch.phase = 'sent';
      fetch.order = since.order;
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
      .filter(([key, { ttl }]) => loading.has(key) || ttl !== undefined || !visible(state, key))
      .map(([key, { plan, ...alarm }]) => ({
        ...{ key, source: sourceOf(plan), loading: loading.has(key) },
        ...alarm,
      }));
    openings.clear();
    if (queries.length > 0)
      context.tell(OPEN, { queries }, loading.size > 0 ? { order: since.order } : {});

    // Not when a fetch starts, which may be during a render, and may come to nothing.
    for (const { fetch, outgoing } of requests) {
      if (outgoing && fetch.phase !== 'done') context.fetching.add(fetch);
    }
    sendAll(context, requests, noteWait).forEach((answer, index) => {
      requests[index]!.stored = receive(requests[index]!, answer).catch(console.error);
    });
  }

  function noteWait(fetch: Fetch, cause?: unknown) {
    if (fetch.phase === 'done') return;
    if (cause !== undefined) policy.noteAnswer(paceOf(fetch.key));
    answers.noteWait(fetch, cause);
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
          ...(fetch.ttl! < Infinity && { ttl: fetch.ttl }),
        };
    } catch (thrown) {
      outcome.error = toOperationError(thrown, 'network');
    }
    if (!outcome.error && awaited.size > 0)
      await Promise.all([...awaited].map(({ stored }) => stored));

    if (fetch.phase !== 'done') policy.noteAnswer(paceOf(fetch.key));
    await answers.store(outcome);
    for (const path of sent.paths) if (underWay.get(path) === sent) underWay.delete(path);
    const isWalking = sent.isPart && outcome.error?.kind === 'field' && outcome.answer;
    const goesOn = (!outcome.error || isWalking) && newest.get(fetch.key) === fetch;
    const left = goesOn && whatIsLeft(context.cacheState(), fetch, sinceOf(fetch, since), extent);
    const isWalk = goesOn && (left ? left === 'gap' : sent.isPart);
    if (!isWalk && fetch.phase !== 'done') policy.noteEnd(paceOf(fetch.key));
    if (left === 'doubt')
      Object.assign(fetch, { isHeld: true, due: { ...fetch.due, isDoubt: true } });
    if (left || isWalk) enqueue(fetch);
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
    abandon,
    get: (key: string) => newest.get(key),
    isOwn: answers.isOwn,
    disown: answers.disown,
    paceOf,

    /** Lets go of what is remembered of the queries that have been collected. */
    forgetGone(state: CacheState) {
      for (const key of paces.keys()) if (!visible(state, key)) paces.delete(key);
    },

    /** Fetches a query in a later microtask. `isRepair` says that it was fetched before. */
    start(wanted: Wanted, isRepair: boolean): Fetch {
      const { key, extent, isAsked, due } = wanted;
      const known = newest.get(key);
      if (known && (known.phase === 'queued' || extent === 'lacking')) {
        if (extent !== 'lacking' && known.extent !== 'anew') known.extent = extent;
        if (isAsked) Object.assign(known, { isAsked, isHeld: false });
        else if (known.isHeld)
          known.due.readers = [...new Set([...known.due.readers, ...due.readers])];
        return known;
      }
      let resolve!: (error?: OperationError) => void;
      const fetch: Fetch = {
        ...wanted,
        isHeld: !isAsked,
        depth: isRepair ? answers.depth() : 0,
        asked: new Map(),
        done: new Promise((done) => (resolve = done)),
        phase: 'queued',
        callers: new Set(),
        finish(error) {
          fetch.phase = 'done';
          if (newest.get(key) === fetch) newest.delete(key);
          unfinished.delete(fetch);
          context.fetching.delete(fetch);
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
      for (const waiting of [underWay, openings, paces]) waiting.clear();
    },
  };
}
