import type { OneOrMany } from '../../kernel/actions';
import { cacheAction, RECEIVE, type CacheAction } from '../../kernel/draft/actionTypes';
import { feature, type Feature } from '../../kernel/feature';
import type { Id } from '../../kernel/records/keys';
import type { Entity, TypeName } from '../../kernel/typing';
import { underBothKeys, withGivenKey } from './bothKeys';
import { editResult, keepEdits, noteEdit, withEdits, withoutEdited } from './edits';
import { detach, insert, move, type Position } from './lists';
import { doubtAdditions, patch, type PatchPayload } from './patch';

export const INSERT = 'strata/insert';
export const MOVE = 'strata/move';
export const DETACH = 'strata/detach';
export const PATCH = 'strata/patch';

/** An entity and a list: that of a result, or a field of a parent entity. */
export type ListMember<Entities> = { type: TypeName<Entities>; id: Id } & (
  | { key: string; path?: OneOrMany<string> }
  | {
      [Name in TypeName<Entities>]: {
        parent: { type: Name; id: Id };
        path: FieldOf<Entities, Name> | readonly [FieldOf<Entities, Name>, ...string[]];
      };
    }[TypeName<Entities>]
);

type FieldOf<Entities, Name extends keyof Entities> = keyof Entity<Entities, Name> & string;

export interface ListActions<Entities> {
  /** Adds an entity to a list that lacks it, by default at the end. */
  insert(member: ListMember<Entities> & { position?: Position }): CacheAction;
  move(member: ListMember<Entities> & { position: Position }): CacheAction;
  /** Takes an entity out of one list, without deleting it. */
  detach(member: ListMember<Entities>): CacheAction;
  /** Changes plain fields of a result, such as a total. */
  patch(options: PatchPayload): CacheAction;
}

/** Adds `insert`, `move`, `detach` and `patch`, whose edits outlast an answer that was on its way. */
export const listEdits = (): Feature<'listEdits'> =>
  feature({
    name: 'listEdits',
    ports: { noteEdit, withEdits, keepEdits, editResult, withoutEdited },
    writers: (beneath) => ({
      [INSERT]: underBothKeys(insert),
      [MOVE]: underBothKeys(move),
      [DETACH]: underBothKeys(detach),
      [PATCH]: underBothKeys(patch),
      [RECEIVE](draft, payload: { key: string }) {
        beneath[RECEIVE]!(draft, payload as never);
        doubtAdditions(draft, payload.key);
      },
    }),
    actions(definition) {
      const action = (type: string) => (payload: object) =>
        cacheAction(definition, type, withGivenKey(payload));
      return {
        insert: action(INSERT),
        move: action(MOVE),
        detach: action(DETACH),
        patch: action(PATCH),
      };
    },
  });
