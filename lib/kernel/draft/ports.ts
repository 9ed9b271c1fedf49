import type { UnknownAction } from 'redux';
import type { Fields } from '../../common/json';
import type { DeclaredType } from '../definition/declareTypes';
import type { Definition } from '../definition/definition';
import type { EntityType, Link, Slot } from '../definition/layout';
import type { Id } from '../records/keys';
import type { CacheState, Deletion, Entry, Page, Paged, ResultRow, Stamp } from '../records/state';
import type { CacheAction, ReceivePayload } from './actionTypes';
import type { ReducerContext } from './context';
import type { Draft, Visit } from './draft';

/** The real key of each entity that a write created under a temporary one. */
export type Swaps = ReadonlyMap<string, string>;

/** A write that the server took. Its guess is confirmed already, and the draft has its answer. */
export interface Commit {
  /** The state in which it was pending. */
  before: CacheState;
  /** The order of its BEGIN. */
  began: number;
  /** The keys that its guess wrote, pending or confirmed. */
  keys: string[];
  swaps: Swaps;
}

/** The places at which the kernel calls out. Each has one provider at most, and is passed over without. */
export interface Ports {
  /** Takes out of an action, or a list of them, what a guess must not keep. */
  toGuess?<Action>(action: Action): Action;
  /** Throws for an action of this cache that must not reach the reducer. */
  checkAction?(action: CacheAction): void;

  /** Reads options of its own from the types, once their links are known. */
  readTypes?(definition: Definition, types: DeclaredType[]): void;
  /** Hears of fields that are about to be merged, for a type that `hasInverses`. */
  stateLinks?(draft: Draft, type: EntityType, target: Visit, fields: Fields): void;
  /** Runs as each action ends. */
  settleLinks?(draft: Draft): void;
  /** Looks over records that were put in place whole. */
  checkLinks?(draft: Draft): void;
  /** Hears that an entity was put into a link with an inverse, or taken out. */
  mirrorEdit?(draft: Draft, owner: Visit, link: Link, key: string, isLinked: boolean): void;
  /** Deletes entities in the kernel's place. */
  remove?(draft: Draft, keys: Set<string>, deletion: Deletion): void;
  /** Hears of fields that came too late, for an entity that is deleted. */
  afterLateWord?(draft: Draft, type: EntityType, target: Visit, fields: Fields): void;
  /** Returns true if it sees to a link of `owner` that may hold an entity which is coming back. */
  unlinkRevived?(draft: Draft, owner: Visit, link: Link, tombstone: Entry): boolean;

  /** Notes that a list was changed here, and not by an answer. */
  noteEdit?(draft: Draft, owner: Visit, field: string, member: string): void;
  /** Makes again, in fetched fields, the edits that came after their request. */
  withEdits?(draft: Draft, type: EntityType, entry: Entry, fields: Fields): Fields;
  /** Carries over to a merged entity the edits that other answers may still predate. */
  keepEdits?(draft: Draft, before: Entry, after: Entry): Entry;
  /** Gives the `fetched` data of a result with its edits made again, if they can be. */
  editResult?(draft: Draft, entry: Entry, fetched: ResultRow, isPage: boolean): unknown;
  /** Leaves a gap for each item that may not be where the server put it. */
  withoutEdited?(draft: Draft, stamp: Stamp, list?: unknown[]): unknown[];

  /** Hears of each draft that is about to become confirmed data. It may change `draft.base`. */
  beforeConfirm?(draft: Draft): void;
  /** Hears of a confirmed write as it ends. */
  followRows?(draft: Draft, commit?: Commit): void;
  /**
   * Hears that the guesses, or what lies beneath them, may have changed since `before`. A step that
   * only begins or commits a guess gives `swaps`, as for a `Commit`.
   */
  followGuesses?(
    definition: Definition,
    before: CacheState,
    state: CacheState,
    swaps?: Swaps,
  ): CacheState;

  /** Reduces an action that begins or settles a transaction. Gives undefined for any other. */
  transact?(
    context: ReducerContext,
    state: CacheState,
    action: UnknownAction,
    at: Stamp['at'],
  ): CacheState | undefined;
  /** Brings the pending writes back on top, after the `changed` keys changed beneath them. */
  restack?(
    context: ReducerContext,
    before: CacheState,
    state: CacheState,
    changed: Set<string>,
  ): CacheState;
  /** For fields that name their entity by an id that has an alias. */
  withRealIds?(draft: Draft, fields: Fields): Fields;

  /** Moves an entity, and every link to it, to a new id. */
  rename?(draft: Draft, type: string, from: Id, to: Id): void;
  /** For fields that name their entity by the id that it had before. */
  withoutOldId?(type: EntityType, target: Visit, fields: Fields): Fields;

  /** Makes a result's data of the normalized `answers`, and what stays of the old. */
  assemble?(
    draft: Draft,
    slot: Slot | undefined,
    entry: Entry & { row: ResultRow },
    answers: unknown[],
    payload: ReceivePayload,
  ): Paged;
  /** Describes `page`, which `joined` ends with. */
  toPage?(slot: Slot, joined: unknown, page: unknown): Page;
}

export const portsOf = ({ definition }: { definition: Definition }): Ports => definition.ports;
