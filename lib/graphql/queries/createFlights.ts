import { nextOrder, visible, type Stamp } from '../../entities/records/state';
import { wasReset } from '../../transport/loads/fetches';
import type { ClientContext } from '../context';
import { documentError } from '../document/operation';
import type { Plan } from '../document/plan';
import { printOperation } from '../document/printOperation';
import { sourceOf } from '../document/queryKey';
import { errorOf, toOperationError, type OperationError } from '../errors';
import type { GraphQLAnswer } from '../transports/transport';
import { OPEN } from '../write/actions';
import { createLanding, type Arrival } from './createLanding';
import type { Flight } from './flight';
import { needsMore, planRequest, type Lack } from './planRequest';
import type { Pruned } from './prune';
import { sendAll } from './sendAll';

/** One request of a flight. */
interface Leg extends Pruned {
  flight: Flight;
  since: Stamp;
  /** The requests that bring the fields which this one leaves out. */
  awaited: Set<Leg>;
  /** Resolves once its answer is in the cache, or has failed. */
  landed?: Promise<void>;
}

export interface Flights {
  get(key: string): Flight | undefined;
  isQueued(key: string): boolean;
  /** Gives a query its result record, in a later microtask. */
  open(key: string, plan: Plan): void;
  /** Fetches what a query lacks, in a later microtask. `isRepair` says that it was fetched before. */
  start(job: Pick<Flight, 'plan' | 'key' | 'transport' | 'force'>, isRepair: boolean): void;
  isOwn(error: OperationError): boolean;
  abort(): void;
}

export function createFlights(context: ClientContext): Flights {
  const landing = createLanding(context);
  /** The newest flight of each query. A forced one may have overtaken another. */
  const newest = new Map<string, Flight>();
  const unfinished = new Set<Flight>();
  const queue = new Set<Flight>();
  const openings = new Map<string, Plan>();
  /** The newest request for each field that is on its way, by path. */
  const inFlight = new Map<string, Leg>();
  let controller = new AbortController();

  function open(key: string, plan: Plan) {
    if (openings.size === 0) queueMicrotask(takeOff);
    openings.set(key, plan);
  }

  function enqueue(flight: Flight) {
    queue.add(flight);
    open(flight.key, flight.plan);
  }

  /** Begins all the requests of one tick, with a single action. */
  function takeOff() {
    const state = context.cacheState();
    const since = { order: nextOrder(state), at: context.now() };
    const { signal } = controller;
    const legs: Leg[] = [];
    const loading = new Set<string>();

    for (const flight of queue) {
      const awaited = new Set<Leg>();
      const request = planRequest(context, state, flight, (path) => {
        const leg = inFlight.get(path);
        // An answer from before an invalidation will be stale when it comes.
        return !!leg && leg.since.order > state.lastMark && !!awaited.add(leg);
      });
      if (request) loading.add(flight.key);
      if (!request) flight.finish();
      else if (typeof request === 'string') void giveUp({ flight, since, signal }, request);
      else {
        const leg = { ...request, flight, since, awaited };
        legs.push(leg);
        for (const path of leg.paths) inFlight.set(path, leg);
      }
    }

    const queries = [...openings]
      .filter(([key]) => loading.has(key) || !visible(state, key))
      .map(([key, plan]) => ({ key, source: sourceOf(plan), loading: loading.has(key) }));
    queue.clear();
    openings.clear();
    if (queries.length > 0)
      context.tell(OPEN, { queries }, loading.size > 0 ? { order: since.order } : {});

    const requests = legs.map(({ outgoing, flight }) => ({
      outgoing,
      transport: flight.transport,
    }));
    sendAll(context, requests, signal).forEach((answer, index) => {
      legs[index]!.landed = receive(legs[index]!, answer, signal).catch(console.error);
    });
  }

  async function receive(leg: Leg, answering: Promise<GraphQLAnswer>, signal: AbortSignal) {
    const { flight, outgoing, since, awaited } = leg;
    const arrival: Arrival = { flight, since, signal };
    try {
      const answer = await answering;
      const { data, errors } = answer;
      arrival.error = errorOf(answer);
      if (data) arrival.answer = { source: printOperation(outgoing!), data, errors };
    } catch (thrown) {
      arrival.error = toOperationError(thrown, 'network');
    }
    if (!arrival.error && awaited.size > 0)
      await Promise.all([...awaited].map(({ landed }) => landed));

    const isGood = await landing.land(arrival);
    for (const path of leg.paths) if (inFlight.get(path) === leg) inFlight.delete(path);
    const isNewest = newest.get(flight.key) === flight;
    if (isGood && isNewest && needsMore(context.cacheState(), flight, since)) enqueue(flight);
    else flight.finish();
  }

  async function giveUp(arrival: Arrival, lacks: Lack) {
    const problem =
      'data is still missing after several answers. If a list differs each time, give each query its own arguments.';
    const error = documentError(arrival.flight.plan.operation, '', problem, 'incomplete-answer');
    const outcome =
      lacks === 'items' ? { short: true } : { error: toOperationError(error, 'response') };
    await landing.land({ ...arrival, ...outcome });
    arrival.flight.finish();
  }

  return {
    open,
    get: (key) => newest.get(key),
    isQueued: (key) => queue.has(newest.get(key)!),
    isOwn: landing.isOwn,

    start(job, isRepair) {
      const known = newest.get(job.key);
      if (known && (queue.has(known) || !job.force)) {
        known.force ||= job.force;
        return;
      }
      let resolve!: (error?: OperationError) => void;
      const flight: Flight = {
        ...job,
        depth: isRepair ? landing.depth() : 0,
        asked: new Map(),
        done: new Promise((done) => (resolve = done)),
        finish(error) {
          if (newest.get(job.key) === flight) newest.delete(job.key);
          unfinished.delete(flight);
          resolve(error);
        },
      };
      newest.set(job.key, flight);
      unfinished.add(flight);
      context.track(flight.done);
      enqueue(flight);
    },

    abort() {
      controller.abort();
      controller = new AbortController();
      const error = toOperationError(wasReset().error, 'network');
      for (const flight of unfinished) flight.finish(error);
      for (const waiting of [inFlight, queue, openings]) waiting.clear();
    },
  };
}
