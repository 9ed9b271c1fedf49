import type { Shape } from '../kernel/records/shape';
import type { TypeName } from '../kernel/typing';

/** The shapes that fit an answer of type `T`. */
export type ShapeFor<Entities, T> = unknown extends T
  ? Shape<TypeName<Entities>>
  : [NonNullable<T>] extends [readonly (infer Item)[]]
    ? readonly [ShapeFor<Entities, Item>]
    : [NonNullable<T>] extends [object]
      ? NamesFor<Entities, NonNullable<T>> | FieldsFor<Entities, NonNullable<T>>
      : never;

type FieldsFor<Entities, T> = { readonly [Field in keyof T]?: ShapeFor<Entities, T[Field]> };

/** An answer may hold all of an entity's fields and more, or only some of them. */
type NameFor<Entities, T> = {
  [Name in TypeName<Entities>]: unknown extends Entities[Name]
    ? Name
    : [T] extends [Entities[Name]]
      ? Name
      : [Entities[Name]] extends [T]
        ? Name
        : [keyof T, T] extends [keyof Entities[Name], Partial<Entities[Name]>]
          ? Name
          : never;
}[TypeName<Entities>];

type MemberNames<Entities, T> = T extends unknown ? NameFor<Entities, T> : never;

type NamesFor<Entities, T, Member extends string = MemberNames<Entities, T>> =
  NameFor<Entities, T> | `${NameFor<Entities, T>}?` | Extract<Shape<Member>, `${string}|${string}`>;
