import { describe, StrataError } from '../../common/errors';
import type { Fields } from '../../common/json';
import type { Driver } from '../../drivers/driver';
import { isResultKey, typeOfKey } from '../records/keys';
import type { Shape } from '../records/shape';
import type { CacheState, Entry, ResultRow } from '../records/state';
import type { HasFeatures } from './featureChecks';
import type { EntityType, Link, Slot } from './layout';
import { ofStore, type HasRuntime, type Runtime } from './runtime';

/** All that the suite knows about one cache. `defineCache` and the GraphQL layer each make one. */
export interface Definition extends HasFeatures {
  /** Tells this cache's actions and state from another's. */
  name: string;
  driver: Driver<unknown>;
  runtime: Runtime;
  typeField: string;
  /** Which member of a union an object is. Without an answer, its `typeField` names the type. */
  typeOf?(object: Fields, names: readonly string[]): string | undefined;
  /** The default lifetime of a result. */
  ttl: number;
  /** Each distinct finite lifetime in the definition, shortest first. */
  lifetimes: readonly number[];
  /** By action type. They take a draft, which only the folders above this one know. */
  writers: Record<string, (draft: never, payload: never) => void>;
  /** What its features provide. Each folder that calls a port says what it is. */
  ports: object;
  findType(name: string): EntityType | undefined;
  /** Throws for an unknown name, saying `where` it was used. */
  requireType(name: string, where: string): EntityType;
  slotOf(shape: Shape): Slot;
  /** The entity that a list's stored item stands for, where that is not just a link: an edge's node. */
  entityIn?(item: unknown): string | undefined;
  /**
   * For a cache whose results read only some fields of what they reach. Finds the other fields that
   * were written by `cutoff`, so that a sweep can drop them.
   */
  findUnread?(state: CacheState, cutoff: number, held: ReadonlySet<string>): Unread;
}

export interface Unread {
  /** The records that have unread fields, without them. */
  trimmed: Entry[];
  /** The keys that those fields linked to. */
  orphans: string[];
}

/** Hides the definition on a cache, and on the actions that only the transport reads. */
export const DEFINITION = Symbol.for('redux-strata/definition');

export function definitionOf(cache: unknown): Definition {
  const definition = (cache as { [DEFINITION]?: Definition } | undefined)?.[DEFINITION];
  if (definition) return definition;
  throw new StrataError(
    'bad-cache',
    `expected a cache, but got ${describe(cache)}. Pass what defineCache() returned.`,
  );
}

type Reducing = { definition: Definition };

export function noteReducer(definition: Definition, { origin }: CacheState): void {
  ofStore<Reducing>(definition, origin).definition = definition;
}

/** The definition that a state's reducer works with. After a hot reload, others still hold the old one. */
export const currentDefinition = (known: HasRuntime, { origin }: CacheState) =>
  ofStore<Reducing>(known, origin).definition;

/** The link fields of any record. */
export function linksOfRecord(definition: Definition, key: string, row: Fields): readonly Link[] {
  if (!isResultKey(key)) return definition.findType(typeOfKey(key))?.linksOf(row) ?? [];
  const { shape } = row as ResultRow;
  return shape === undefined ? [] : [{ field: 'data', slot: definition.slotOf(shape) }];
}
