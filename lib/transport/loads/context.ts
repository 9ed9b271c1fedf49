import type { PlainError } from '../../common/errors';
import type { Outcome } from '../../common/outcome';
import { withEndpoint, type Load } from '../../features/requests/loadAction';
import type { Definition } from '../../kernel/definition/definition';
import { cacheAction, type ReceivePayload } from '../../kernel/draft/actionTypes';
import { withStrataMeta } from '../../kernel/draft/meta';
import { requireCache } from '../../kernel/read/locate';
import { planOf } from '../../kernel/read/view';
import type { Page, ResultRow } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';
import { readResult } from '../../selectors/resultSelector';
import type { TransportContext } from '../context';
import { apply } from '../delivery/apply';

/** The loads of one cache in one store. The maps go by result key. */
export interface LoadContext {
  transport: TransportContext;
  /** A hot reload replaces it. */
  definition: Definition;
  sources: Map<string, Source>;
  /** The mounted hooks of each result, with the `ttl` that each asks for. */
  readers: Map<string, Map<AbortSignal, number | undefined>>;
  /** Oldest first. Only a forced load starts one while another of its result runs. */
  fetches: Set<Fetch>;
  newest: Map<string, Fetch>;
}

/** How to fetch a result again. Requests stay out of the state: they may hold secrets. */
export interface Source {
  load: Load;
  /** The loads that appended further pages to it. */
  further: Load[];
  /** The pages that all those gave. If the result has others, they came from elsewhere. */
  pages?: Page[];
  /** The `ttl` of the last load that no hook made. */
  ttl?: number;
  /** When its last fetch ended. */
  endedAt: number;
  /** How many fetches in a row a hook started by mounting just as the one before had ended. */
  remounts: number;
}

export type Failure = { error: PlainError };

/** The requests under way for a result, or for one further page of it. */
export interface Fetch {
  key: string;
  order: number;
  load: Load;
  further: Load[];
  isAppend: boolean;
  controller: AbortController;
  ended: Promise<Failure | undefined>;
  end(failure?: Failure): void;
  /** How many loads share it, and how many of those no hook made. */
  callers: number;
  awaited: number;
  /** How many of its requests wait for the network. */
  waiting: number;
  /** Whether something shows the result. It is unset until something has. */
  isShown?: boolean;
}

/** Gives what to add to the answer of a further page, or undefined if the page has no place. */
export type Append = () => object | undefined;

export type Answers = Pick<ReceivePayload, 'data' | 'nextPages' | 'unchanged' | 'cursors'>;

/** Sends one request of a fetch, by default that of the load itself. */
export type Requester = (load: Load, request?: unknown) => Promise<unknown>;

/** What a page is fetched with. */
export interface LoadSteps {
  entryOf: typeof entryOf;
  dataOf: typeof dataOf;
  tell: typeof tell;
  remember(context: LoadContext, key: string, load: Load): Source;
  startFetch(context: LoadContext, key: string, load: Load, append?: Append): Fetch;
  joinFetch(context: LoadContext, fetch: Fetch, load: Load): Promise<Outcome>;
}

/** A cache's port, for results that have more than one page. */
export interface PageLoader {
  appendPage(steps: LoadSteps, context: LoadContext, key: string, page: Load): Promise<Outcome>;
  /** The further loads of a source, as far as they are known to match the result's pages. */
  furtherLoads(source: Source, row: ResultRow): Load[];
  requestPages(fetch: Fetch, row: ResultRow, request: Requester): Promise<Answers>;
  /** Brings a source in step with the pages that an answer has left. */
  notePages(source: Source, fetch: Fetch, before: ResultRow, after: ResultRow): void;
}

export const pageLoaderOf = ({ definition }: LoadContext) =>
  (definition.ports as { pageLoader?: PageLoader }).pageLoader;

export const stateOf = ({ definition, transport }: LoadContext) =>
  requireCache(definition, transport.getState());

export const entryOf = (context: LoadContext, key: string) => lookup(stateOf(context).records, key);

export const rowOf = (context: LoadContext, key: string): ResultRow =>
  entryOf(context, key)?.row ?? {};

export const dataOf = (context: LoadContext, key: string, { include }: Load) => ({
  data: readResult(context.definition, stateOf(context), key, planOf(context.definition, include))
    .data,
});

export const nowOf = ({ transport }: LoadContext) => transport.network.clock.now();

/** Dispatches a cache action, on behalf of `fetch` if there is one. */
export function tell(context: LoadContext, type: string, payload: object, fetch?: Fetch): void {
  const action = withEndpoint(cacheAction(context.definition, type, payload), fetch?.load.name);
  apply(context.transport, withStrataMeta(action, { order: fetch?.order, now: nowOf(context) }));
}
