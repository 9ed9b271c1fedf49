import type { Id } from './records/keys';

export type TypeName<Entities> = keyof Entities & string;

/** The type of one entity. A cache defined without types gives open records. */
export type Entity<Entities, Name extends keyof Entities> = unknown extends Entities[Name]
  ? Record<string, unknown>
  : Entities[Name];

/** Some of an entity's fields. A link may be given as an entity or as its id. */
export type Patch<T> = { [Field in keyof T]?: PatchValue<T[Field]> };

type PatchValue<T> = T extends readonly (infer Item)[]
  ? readonly PatchValue<Item>[]
  : T extends object
    ? Patch<T> | Id
    : T;

/** The data that a shape describes. An object may have fields that its shape does not name. */
export type DataOf<Entities, S> = S extends `${infer First}|${infer Rest}`
  ? DataOf<Entities, First> | DataOf<Entities, Rest>
  : S extends keyof Entities
    ? Entity<Entities, S>
    : S extends `${infer Name}?`
      ? DataOf<Entities, Name>
      : S extends readonly [infer Item]
        ? DataOf<Entities, Item>[]
        : S extends { readonly '[id]': infer Each }
          ? Record<string, DataOf<Entities, Each>>
          : S extends object
            ? { -readonly [Field in keyof S]: DataOf<Entities, S[Field]> } & Record<string, unknown>
            : unknown;

/** Makes some options a type error, which names the import, unless `Has` includes their feature. */
export type Needs<Has, Name extends string, Option extends string> = Name extends Has
  ? unknown
  : { [Key in Option]?: Record<`add ${Name}() to the features`, never> };

/** The intersection of the members of a union, bar `undefined`. */
export type Together<Each> = (Each extends undefined ? never : (each: Each) => void) extends (
  all: infer All,
) => void
  ? All
  : never;
