// All that is mutable about a cache hangs on its runtime. Modules reach it through the cache that
// they are handed, so the ESM and CommonJS builds of the package can serve one cache together.

type Memos = Record<string, unknown>;

export interface Runtime {
  readonly memos: Memos;
  /** By an object that stands for one store. These outlast a hot reload, which replaces the cache. */
  readonly stores: WeakMap<object, Memos>;
}

export interface HasRuntime {
  runtime: Runtime;
}

// eslint-disable-next-line no-restricted-syntax -- An old and a new cache have nothing else in common.
const stores = new WeakMap<object, Memos>();

export const createRuntime = (): Runtime => ({ memos: {}, stores });

/** The memo of this name, which is made on first use. */
export const memo = <T>({ runtime }: HasRuntime, name: string, create: () => T): T =>
  (runtime.memos[name] ??= create()) as T;

const createTable = () => new WeakMap();

/** A memo that holds a value for each of some objects, for as long as the object lives. */
export const weakMemo = <Key extends object, Value>(definition: HasRuntime, name: string) =>
  memo(definition, name, createTable) as WeakMap<Key, Value>;

/** What is known of one store. `key` is its cache's `origin`, or its `getState`. */
export function ofStore<Known>({ runtime }: HasRuntime, key: object): Partial<Known> {
  let known = runtime.stores.get(key);
  if (!known) runtime.stores.set(key, (known = {}));
  return known as Partial<Known>;
}
