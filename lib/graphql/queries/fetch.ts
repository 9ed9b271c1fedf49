import type { Due, Stamp } from '../../plugin';
import type { Plan } from '../document/plan';
import type { OperationError } from '../errors';
import type { Transport } from '../transports/transport';

/**
 * How much to ask for: what is `lacking`, `all` of the query, or all of it `anew`, which also puts
 * the cached pages beyond its own in doubt.
 */
export type Extent = 'lacking' | 'all' | 'anew';

/** The fetching of one query. It is `queued`, then `sent`, and queued again for as long as that helps. */
export interface Fetch {
  readonly plan: Plan;
  /** The key of the query's result record. */
  readonly key: string;
  readonly transport: Transport | undefined;
  /** The query's own lifetime. */
  readonly ttl: number | undefined;
  /** Somebody asked for it, or shows a gap that it fills. Otherwise it only renews what is on screen. */
  isAsked: boolean;
  /** Its next request goes only if the policy admits it, as `due`. */
  isHeld: boolean;
  due: Due;
  /** The order of its last request. */
  order?: number;
  /** Set once an invalidation has overtaken it: the order of its last request for what was stale. */
  overtaken?: number;
  /** How many answers in a row have each left some query incomplete. */
  readonly depth: number;
  /** How often each request has been made. */
  readonly asked: Map<string, number>;
  /** Resolves to an error only if it was cut short. Other errors are in the state. */
  readonly done: Promise<OperationError | void>;
  phase: 'queued' | 'sent' | 'done';
  /** That of its next request, or of the one that is on its way. */
  extent: Extent;
  /** It has asked for more than was lacking, and so renews its later pages too. */
  isRefetch?: boolean;
  /** The first error in the fields of its answers. The later pages are fetched all the same. */
  failure?: OperationError;
  /** The look-up of some parent has failed. */
  hasLostParent?: boolean;
  /** The signals of those who want it. Undefined stands for all who cannot give up. */
  readonly callers: Set<AbortSignal | undefined>;
  /** The app holds a promise that waits for it, so `abortOnUnmount` leaves it alone. */
  isAwaited?: boolean;
  /** When its first request began. */
  began?: Stamp;
  finish(error?: OperationError): void;
}
