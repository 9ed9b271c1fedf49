import type { Fields } from '../../common/json';
import {
  hashOf,
  stampOf,
  visible,
  type CacheState,
  type Draft,
  type Entry,
  type Id,
  type Stamp,
} from '../../plugin';
import type { Field, Plan, Selection } from '../document/plan';
import type { PageInfo, Window } from '../paging/readWindow';
import { entityIn } from '../paging/run';
import type { ReadHooks } from './hooks';
import {
  addDependency,
  createDependencies,
  findDependency,
  type Dependencies,
} from './dependencies';

export interface ReadOptions {
  /** Absent when only the gaps matter. Then no user's function runs, and local fields stay empty. */
  hooks?: ReadHooks;
  /** What can be reused of this reading is, so that equal data keeps its identity. */
  previous?: Reading;
  /** The query's last request. What was stale by then has been asked for. */
  since?: Stamp;
  /** The query's own lifetime for what it reads. */
  ttl?: number;
  /** The time by which fields count as stale. */
  now?: number;
  /** Set when planning a request: the order of the fetch's first. Nothing newer counts as expired. */
  began?: number;
  /** The server has answered with errors, so what is missing is null, as it said. */
  isFinal?: boolean;
  /** Is told where each object of the result comes from. */
  trace?(value: Fields, origin: Origin): void;
}

export interface Origin {
  selection: Selection;
  /** The entity's row, or the embedded object. */
  source: Fields;
  key: string | undefined;
}

/** A result, what it was read from, and what it lacks. */
export interface Reading {
  plan: Plan;
  /** It has the records as they were read, so a read need note no more than their keys. */
  state: CacheState;
  options: ReadOptions;
  data: Fields | undefined;
  dependencies: Dependencies;
  /** The results of embedded list items, by stored object, so that they keep identity as they move. */
  items: Map<object, unknown>;
  coerced: Map<string, unknown>;
  missing: Set<Field>;
  stale: Set<Field>;
  /** It shows something that was stale when a part of it was renewed. */
  isDoubtful: boolean;
  /** It shows what a channel pushed before it ended. */
  isCutOff: boolean;
  /** It has nothing to show for an object with no id, whose fields come from several answers. */
  isBlank: boolean;
  /** For each paged field, what is stored of it under each of its parents. */
  pages: Map<Field, (Window | undefined)[]>;
  /** The order of the last write to any page or embedded object that it read. */
  newest: number;
  pageInfo: Map<unknown, PageInfo>;
  /** When the data goes stale. */
  deadline: number;
  /** When to fetch it again unasked. A lifetime of zero does not count, or it would loop. */
  due: number;
  /** Some fields have been confirmed since, so the two times may be too early. */
  isRenewed: boolean;
  waits: boolean;
  /** Above zero beneath a `@cached` or `@live` field, where nothing is fetched. */
  localDepth: number;
  /** The records that no link from the root reaches. */
  unlinked: Set<string>;
  /** The entities of each type that was searched. */
  tables: Map<string, string[]>;
  channels: Map<string, { field: Field; key: Id }>;
  /** Notes what the hooks look at. */
  draft: Draft | undefined;
}

export function createReading(plan: Plan, state: CacheState, options: ReadOptions): Reading {
  return {
    plan,
    state,
    options,
    data: undefined,
    dependencies: createDependencies(),
    items: new Map(),
    coerced: new Map(),
    isDoubtful: false,
    isCutOff: false,
    isBlank: false,
    newest: -1,
    missing: new Set(),
    stale: new Set(),
    pages: new Map(),
    pageInfo: new Map(),
    deadline: Infinity,
    due: Infinity,
    isRenewed: false,
    waits: false,
    localDepth: 0,
    unlinked: new Set(),
    tables: new Map(),
    channels: new Map(),
    draft: undefined,
  };
}

/** Reads a record, and makes the reading depend on all of it. */
export function depend({ dependencies, state }: Reading, key: string): Entry | undefined {
  const hash = hashOf(key);
  if (!findDependency(dependencies, key, hash)) addDependency(dependencies, key, hash);
  return visible(state, key, hash);
}

/** When planning after errors: whether an object came in this fetch, so that what it lacks has failed. */
export function hasFailed({ options: { isFinal, began } }: Reading, entry?: Entry): boolean {
  return (
    !!isFinal && began !== undefined && (!entry || stampOf(entry, '__typename').order >= began)
  );
}

/** How many items its pages lack that the server may have. */
export const shortfall = ({ pages }: Reading): number =>
  [...pages.values()].flat().reduce((sum, window) => sum + (window?.rest?.count ?? 0), 0);

/** Whether no field is missing or stale. Its pages may still be short. */
export const isSound = ({ missing, stale }: Reading): boolean => missing.size + stale.size === 0;

export const lacksNothing = (reading: Reading): boolean =>
  isSound(reading) && shortfall(reading) === 0;

/** Reads a record to tell whether a list's item has been deleted. */
export function isGone(reading: Reading, item: unknown): boolean {
  const key = entityIn(item);
  return key !== undefined && depend(reading, key)?.row === null;
}

/** The cache as the server has confirmed it, without guesses. */
export const confirmed = (state: CacheState): CacheState => ({ ...state, guessed: [] });
