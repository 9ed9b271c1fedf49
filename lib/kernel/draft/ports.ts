import type { Fields } from '../../common/json';
import type { DeclaredType } from '../definition/declareTypes';
import type { Definition } from '../definition/definition';
import type { EntityType, Link } from '../definition/layout';
import type { Deletion, Entry } from '../records/state';
import type { CacheAction } from './actionTypes';
import type { Draft, Visit } from './draft';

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
}

export const portsOf = ({ definition }: { definition: Definition }): Ports => definition.ports;
