import type { PlainError } from '../../common/errors';
import { withEndpoint, type Load } from '../../features/requests/loadAction';
import type { Definition } from '../../kernel/definition/definition';
import { cacheAction } from '../../kernel/draft/actionTypes';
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

/** Counts a hook among the readers of a result until it unmounts. Returns whether it is new. */
export type Reader = (context: LoadContext, key: string, ttl?: number) => boolean;

/** A result's first page, and those appended to it. */
export type Loads = [Load, ...Load[]];

/** How to fetch a result again. Requests stay out of the state: they may hold secrets. */
export interface Source {
  loads: Loads;
  /** The pages that `loads` gave. If the result has others, they came from elsewhere. */
  pages?: Page[];
  /** The `ttl` of the last load that no hook made. */
  ttl?: number;
  /** When its last fetch ended. */
  endedAt: number;
  /** How many fetches in a row a hook started by mounting just as the one before had ended. */
  echoes: number;
}

export type Failure = { error: PlainError };

/** The requests under way for a result, or for one further page of it. */
export interface Fetch {
  key: string;
  order: number;
  loads: Loads;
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
  const action = withEndpoint(cacheAction(context.definition, type, payload), fetch?.loads[0].name);
  apply(context.transport, withStrataMeta(action, { order: fetch?.order, now: nowOf(context) }));
}
