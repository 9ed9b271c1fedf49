import type { Id } from './records/keys';
import type { Entity } from './typing';

// A cache's type does not say which fields are links, so a link is any field that holds one of the
// entity types.

/** True if `T` is one of the entity types, not just something with their fields. */
export type IsEntity<Entities, T> = {
  [Name in keyof Entities]: [T, Entities[Name]] extends [Entities[Name], T] ? true : never;
}[keyof Entities];

/** The entity types in a value, without going through their links. `Left` bounds the search. */
type EntitiesIn<Entities, T, Left = [0, 0, 0, 0, 0, 0]> = T extends object
  ? true extends IsEntity<Entities, T>
    ? T
    : Left extends [0, ...infer Rest]
      ? EntitiesIn<
          Entities,
          T extends readonly (infer Item)[] ? Item : Values<Named<T>> | Known<Values<T>>,
          Rest
        >
      : never
  : never;

type Values<T> = T[keyof T];

type Known<T> = unknown extends T ? never : T;

/** Without its index signature, which would hide the other fields. */
type Named<T> = { [Field in keyof T as string extends Field ? never : Field]: T[Field] };

interface AnyInclude {
  readonly [link: string]: boolean | AnyInclude | undefined;
}

type LinkName<Entities, T> = T extends unknown
  ? {
      [Field in keyof T]-?: [EntitiesIn<Entities, T[Field]>] extends [never] ? never : Field;
    }[keyof T]
  : never;

type FieldOf<T, Field> = T extends unknown ? T[Field & keyof T] : never;

type Links<Entities, T> = [LinkName<Entities, T>] extends [never]
  ? Record<string, never>
  : {
      readonly [Field in LinkName<Entities, T>]?:
        boolean | Links<Entities, EntitiesIn<Entities, FieldOf<T, Field>>>;
    };

/** Names the links to follow from the entities in `Data`, which may be one entity. */
export type Include<Entities, Data> = unknown extends Entities[keyof Entities]
  ? AnyInclude
  : [EntitiesIn<Entities, Data>] extends [never]
    ? AnyInclude
    : Links<Entities, EntitiesIn<Entities, Data>>;

/** `Data` as it reads with the `include` of type `I`. With `undefined` it is `Data` itself. */
export type View<Entities, Data, I> = [I] extends [undefined]
  ? Data
  : unknown extends Entities[keyof Entities]
    ? Data
    : Through<Entities, Data, I>;

export type MaybeInclude<Entities, Data> = Include<Entities, Data> | undefined;

export type EntityInclude<Entities, Name extends keyof Entities> = MaybeInclude<
  Entities,
  Entity<Entities, Name>
>;

export type EntityView<Entities, Name extends keyof Entities, I> = View<
  Entities,
  Entity<Entities, Name>,
  I
>;

type Through<Entities, T, I> = T extends unknown
  ? [EntitiesIn<Entities, T>] extends [never]
    ? T
    : true extends IsEntity<Entities, T>
      ? Target<Entities, T, I>
      : { [Field in keyof T]: Through<Entities, T[Field], I> }
  : never;

type Target<Entities, T, I> = I extends false | undefined
  ? T extends { id: infer Own extends Id }
    ? Own
    : Id
  : { [Field in keyof T]: Through<Entities, T[Field], Field extends keyof I ? I[Field] : false> };
