import { isEqual } from '../../common/equality';
import { StrataError } from '../../common/errors';
import { checkFunction, checkOptions } from '../../common/options';
import { failure, type Outcome } from '../../common/outcome';
import type { Definition } from '../../entities/definition/definition';
import type { LoadOptions } from '../../entities/loadAction';
import { requireCache } from '../../entities/read/locate';
import { nextOrder, type ResultRow } from '../../entities/records/state';
import { lookup } from '../../entities/records/table';
import { cacheAction, LOAD_ERROR, LOAD_STARTED, RECEIVE } from '../../entities/write/actionTypes';
import { withStrataMeta } from '../../entities/write/meta';
import { checkResultKey, checkResultTtl } from '../../entities/write/results';
import { readResult } from '../../selectors/resultSelector';
import { isStale, resultDeadline } from '../../ttl/freshness';
import type { TransportContext } from '../context';
import { apply } from '../delivery/apply';
import { deliver } from '../delivery/deliver';
import { dueInUse } from './refetch';

/** The loads that made a result: its first page, and those appended to it. */
type Pages = [LoadOptions, ...LoadOptions[]];

interface Fetch {
  pages: Pages;
  outcome: Promise<Outcome>;
}

export interface Loads {
  load(options: LoadOptions): Promise<Outcome>;
  /** Fetches again what is stale and in use. Call it after a sweep. */
  refresh(): void;
  /** Ends every load for good. */
  abort(): void;
}

const OPTIONS = ['key', 'request', 'shape', 'force', 'append', 'ttl', 'transform'];

/** The loads of one cache in one store. */
export function createLoads(context: TransportContext, definition: Definition): Loads {
  const { clock } = context.network;
  const controllers = new Set<AbortController>();
  /** By result key. Requests stay out of the state: they may hold secrets, and functions. */
  const requests = new Map<string, Pages>();
  const fetches = new Map<string, Fetch>();
  const current = () => requireCache(definition, context.getState());
  const dataOf = (key: string) => ({ data: readResult(definition, current(), key).data });
  const hasData = (key: string) => lookup(current().records, key)?.row?.data !== undefined;
  let isAborted = false;

  function isFresh(key: string): boolean {
    const state = current();
    const entry = lookup(state.records, key);
    const { data, error, loading } = (entry?.row ?? {}) as ResultRow;
    if (data === undefined || error || loading !== undefined) return false;
    return !isStale(definition, state, entry!, Math.max(clock.now(), state.usage?.now ?? 0));
  }

  function load(options: LoadOptions): Promise<Outcome> {
    checkOptions(options, 'load()', OPTIONS);
    const key = checkResultKey(options.key);
    checkResultTtl(options);
    if (options.transform !== undefined) checkFunction(options.transform, 'transform');
    if (options.shape !== undefined) definition.slotOf(options.shape);
    const fetch = fetches.get(key);
    if (options.append) return append(key, options, fetch);
    if (options.force) return start(key, [options]);
    if (fetch) return fetch.outcome;

    const [first, ...rest] = (lookup(current().records, key) && requests.get(key)) || [];
    const pages: Pages = isEqual(first?.request, options.request) ? [options, ...rest] : [options];
    if (!isFresh(key)) return start(key, pages);
    requests.set(key, pages);
    return Promise.resolve(dataOf(key));
  }

  /** Pages go one at a time, so that they end in the order in which they were asked for. */
  function append(key: string, page: LoadOptions, fetch: Fetch | undefined): Promise<Outcome> {
    if (!fetch) return start(key, [page], hasData(key));
    if (fetch.pages.some(({ request }) => isEqual(request, page.request))) return fetch.outcome;
    const outcome = fetch.outcome.then((last) =>
      last.error || isAborted ? last : append(key, page, fetches.get(key)),
    );
    context.track(outcome);
    return outcome;
  }

  function start(key: string, pages: Pages, isAppend = false): Promise<Outcome> {
    let resolve!: (outcome: Outcome) => void;
    const fetch = { pages, outcome: new Promise<Outcome>((done) => (resolve = done)) };
    const order = nextOrder(current());
    const { key: name, shape, ttl } = pages[0];
    const tell = (type: string, payload: object) =>
      apply(
        context,
        withStrataMeta(cacheAction(definition, type, payload), { order, now: clock.now() }),
      );
    const controller = new AbortController();
    const end = () => {
      controllers.delete(controller);
      if (fetches.get(key) === fetch) fetches.delete(key);
    };

    async function fetchPages(): Promise<Outcome> {
      try {
        tell(LOAD_STARTED, { keys: [name] });
        const [data, ...nextPages] = await Promise.all(
          pages.map((page) => fetchPage(page, controller.signal)),
        );
        if (isAborted) return wasReset();
        end();
        tell(RECEIVE, { key: name, shape, ttl, data, nextPages, append: isAppend });
      } catch (thrown) {
        if (isAborted) return wasReset();
        end();
        controller.abort();
        const outcome = failure(thrown);
        tell(LOAD_ERROR, { key: name, ...outcome });
        return outcome;
      }
      if (isAppend) rememberPage(key, pages[0]);
      const outcome = dataOf(key);
      if (wasOvertaken(key, order)) void start(key, requests.get(key)!);
      return outcome;
    }

    controllers.add(controller);
    fetches.set(key, fetch);
    if (!isAppend) requests.set(key, pages);
    context.track(fetch.outcome);
    fetchPages().catch(failure).then(resolve);
    return fetch.outcome;
  }

  async function fetchPage({ request: given, transform }: LoadOptions, signal: AbortSignal) {
    const answer = await context.queue.withRealIds(given, (request) =>
      deliver(context.network, { send: context.send, request, signal }),
    );
    return transform && !isAborted ? transform(answer) : answer;
  }

  function rememberPage(key: string, page: LoadOptions) {
    const pages = requests.get(key);
    // Without the first page's request, as after `receive`, a refetch would leave this page alone.
    if (!pages || pages.some(({ request }) => isEqual(request, page.request))) return;
    requests.set(key, [...pages, page]);
  }

  /** Whether the answer was invalidated while it was on its way. */
  function wasOvertaken(key: string, order: number): boolean {
    const state = current();
    const entry = lookup(state.records, key);
    if (!entry || state.lastMark < order || fetches.has(key) || !requests.has(key)) return false;
    return resultDeadline(definition, state, entry, entry.stamp) === -Infinity;
  }

  function refresh() {
    const state = current();
    if (requests.size > state.results) {
      for (const key of requests.keys()) if (!lookup(state.records, key)) requests.delete(key);
    }
    for (const key of dueInUse(definition, state, requests)) {
      if (!fetches.has(key)) void start(key, requests.get(key)!);
    }
  }

  function abort() {
    isAborted = true;
    for (const controller of controllers) controller.abort();
  }

  return { load, refresh, abort };
}

export const wasReset = () => failure(new StrataError('reset', 'the cache was reset first.'));
