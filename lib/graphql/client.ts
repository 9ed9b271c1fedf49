import type { RefetchOptions } from '../common/refetchOptions';
import type { Cache, CacheAction, Id, MutateOptions as WriteOptions, Status } from '../plugin';
import type { Document, Variables } from './document/parseDocument';
import type { OperationError } from './errors';
import type { PageInfo } from './paging/readWindow';
import type { ReadHooks } from './read/hooks';
import type { SocketClient } from './transports/socketTransport';
import type { Transport } from './transports/transport';

/** The data of a document that brings no types. */
export type Data = Record<string, unknown>;

export interface Transports {
  httpTransport?: Transport | null;
  /** Wins over `httpTransport` while it is set. */
  priorityTransport?: Transport | null;
  /** A `graphql-ws` or `graphql-sse` client. */
  subscriptionClient?: SocketClient | null;
}

/**
 * Runs for a mutation's guess and again for its answer. `serverData` is the value of the mutation's
 * field. Edit `currentResponse` and return it, or return nothing to change nothing.
 */
export type MutationHandler<D = Data> = {
  handle(
    optimisticVariables: Variables | null,
    serverData: unknown,
    currentResponse: D,
    getEntities: (type: string) => Record<string, Data>,
    invalidate: () => void,
  ): D | undefined | void;
}['handle'];

export interface ChannelHandlers {
  add(doc: unknown): void;
  update(diff: unknown, options?: { removeKeys?: readonly string[] }): void;
  upsert(doc: unknown): void;
  /** On a list it detaches the entity. On a single object it deletes it. */
  remove(id?: Id): void;
  setStatus(status: string): void;
}

/** Opens a channel, and returns what closes it. */
export type Subscriber = (
  channel: string,
  key: Id,
  handlers: ChannelHandlers,
) => (() => void) | void;

export interface QueryOptions<D = Data, V = Variables> extends ReadHooks, RefetchOptions {
  /** A function is given the data so far. Its fields wait until it gives a value. */
  variables?: { [Name in keyof V]?: V[Name] | ((data: D) => V[Name] | null | undefined) };
  /** Picks an operation in a document that has several. */
  operationName?: string;
  /** The name by which a mutation's `ops` picks this query. The default is the operation's. */
  op?: string;
  /** Tells apart the callers of one `op`. */
  key?: Id;
  /** Fetches all of the query once, whatever is cached. */
  forceFetch?: boolean;
  /** How long its data stays fresh, in ms, in place of the cache's `ttl`. In use, it polls at this pace. */
  ttl?: number;
  /** Never fetches or subscribes. */
  localOnly?: boolean;
  /** Ends the request unless another caller wants it. The query then fetches nothing by itself. */
  signal?: AbortSignal;
  transport?: Transport;
  /** By mutation name. */
  mutationHandlers?: Record<string, MutationHandler<D>>;
  /** By mutation name: a document to send in place of the one that the client would write. */
  customMutations?: Record<string, Document<unknown, never>>;
  /** By alias or field name, or one for all the `@live` fields. */
  subscriber?: Subscriber | Record<string, Subscriber>;
}

export interface QueryResult<D = Data, V = Variables> {
  /** It always has the query's shape, with `null` and `[]` for what is missing. */
  data: D;
  /** `idle` when data is missing and nothing will fetch it: a variable is unknown, `localOnly`, or an abort. */
  status: Status;
  error: OperationError | undefined;
  stale: boolean;
  /** What the server put beside the data of this query's last answer. */
  extensions?: Record<string, unknown>;
  /** For each paged plain list, by its path in `data`: `'posts'`, `'posts.0.comments'`. */
  pageInfo: Record<string, PageInfo>;
  /** The query's result, for `retain`, `invalidate` and `sweep`. */
  resultKey: string;
  setVariables(changes: Partial<V> | ((current: V) => Partial<V>)): void;
  /** Fetches all of the query again. */
  refetch(): Promise<Reply<D>>;
}

/** How an operation ended. It has both `data` and `error` if only some fields failed. */
export interface Reply<D = Data> {
  data: D | undefined;
  error: OperationError | undefined;
  /** What the server put beside the data, if it answered this call. */
  extensions?: Record<string, unknown>;
}

export interface QuerySelector<D = Data, V = Variables> {
  (state: unknown): QueryResult<D, V>;
  /** Whether the last read lacked nothing that a request could bring. A refetch leaves it true. */
  hasData(): boolean;
  /** The request that the last read is waiting for. It is one promise until then, and never rejects. */
  pending(): Promise<unknown> | undefined;
  /** Keeps what was last read from being collected, and fetches nothing. For a reader that is hidden. */
  keep(state: unknown): void;
  /** Counts a mounted reader until the returned function is called. The last one ends `@live` channels. */
  retain(): () => void;
}

export interface FragmentOptions<V = Variables> extends ReadHooks {
  /** The default is the document's first fragment. */
  fragmentName?: string;
  variables?: V;
}

/** An id, or for a fragment on an interface or a union, an id and its type. */
export type EntityRef = Id | { type: string; id: Id } | null | undefined;

export interface MutateOptions<V = Variables> extends Pick<
  WriteOptions,
  'timeout' | 'retry' | 'offline' | 'persist' | 'invalidates' | 'supersedes'
> {
  variables?: V;
  operationName?: string;
  /** Whose handlers run: for each `op`, one key or all. The default is every active query's. */
  ops?: Record<string, Id | true>;
  /** The guess, in the shape of the answer. */
  optimisticResponse?: object;
  /** The guess, as cache actions. They stay in effect when the server agrees. */
  optimistic?: readonly CacheAction[];
  /** Each `tempId()` that an id in the answer must replace. The guess's others are matched if they can be. */
  creates?: string | readonly string[];
  /** Orders this write with the others of the same name, instead of by what it touches. */
  queue?: string | null;
  transport?: Transport;
  customMutations?: QueryOptions['customMutations'];
}

export type MutationPromise<D = Data> = Promise<Reply<D>> & {
  /** Takes the mutation back. Returns false if the server may have seen it already. */
  cancel(): boolean;
};

/** `data`, `status` and `error` are always current. */
export interface Subscription<D = unknown> {
  readonly data: D;
  /** `SUBSCRIBING`, `READY`, `UNSUBSCRIBED`, or what a subscriber has set. */
  readonly status: string;
  readonly error?: OperationError | undefined;
  unsubscribe(): void;
}

export interface SubscribeOptions<D = Data, V = Variables> {
  variables?: V;
  operationName?: string;
  /** Hears of each event, and of the end, with a new object each time. */
  onChange?(latest: {
    data: D | undefined;
    status: string;
    error: OperationError | undefined;
  }): void;
}

export interface Client {
  readonly cache: Cache;
  /** Answers from the store, and fetches what is missing. It never dispatches during the call. */
  query<D = Data, V = Variables>(
    document: Document<D, V>,
    options?: NoInfer<QueryOptions<D, V>>,
  ): QueryResult<D, V>;
  /** Like `query`, but waits for the network if it must. It never rejects. */
  fetch<D = Data, V = Variables>(
    document: Document<D, V>,
    options?: NoInfer<QueryOptions<D, V>>,
  ): Promise<Reply<D>>;
  /** `query` as a selector, which looks at the document and the options only once. */
  makeQuerySelector<D = Data, V = Variables>(
    document: Document<D, V>,
    options?: NoInfer<QueryOptions<D, V>>,
  ): QuerySelector<D, V>;
  /** Reads a fragment of one cached entity. It never fetches. */
  readFragment<D = Data, V = Variables>(
    document: Document<D, V>,
    entity: EntityRef,
    options?: NoInfer<FragmentOptions<V>>,
  ): D | undefined;
  /** `readFragment` as a selector. Make one for each row. */
  makeFragmentSelector<D = Data, V = Variables>(
    document: Document<D, V>,
    options?: NoInfer<FragmentOptions<V>>,
  ): (state: unknown, entity: EntityRef) => D | undefined;
  /** Takes the name of a mutation, or a document. It never rejects. */
  mutate<D = Data, V = Variables>(
    mutation: Document<D, V>,
    options?: NoInfer<MutateOptions<V>>,
  ): MutationPromise<D>;
  /** Whether a mutation of this field, or with no name any mutation, is unsettled. */
  isMutating(name?: string): boolean;
  /** Opens a channel unless it is open. With no subscriber, here or on the client, it only reads. */
  subscribe<D = unknown>(channel: string, key: Id, subscriber?: Subscriber): Subscription<D>;
  /** Runs a `subscription` document over the `subscriptionClient`. */
  subscribe<D = Data, V = Variables>(
    document: Document<D, V>,
    options?: NoInfer<SubscribeOptions<D, V>>,
  ): Subscription<D | undefined>;
  unsubscribe(channel: string, key?: Id): void;
  /** Swaps the named transports; null removes one. A lone function replaces the one in use. */
  setTransport(transports: Transports | Transport): void;
}
