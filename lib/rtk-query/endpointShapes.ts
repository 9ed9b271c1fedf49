import type { Id, Shape, ShapeFor, TypeName } from '../plugin';

/** By endpoint. A name that the api's type lacks takes any shape, as it may be injected later. */
export type EndpointShapes<Entities, Endpoints> = {
  [Name in keyof Endpoints]?: EndpointShape<Entities, Endpoints[Name]>;
} & Record<string, Shape<TypeName<Entities>>>;

/** The result type of an infinite query is that of one page. */
type EndpointShape<Entities, Endpoint> = Endpoint extends { Types: { ResultType: infer Data } }
  ? Endpoint extends { Types: { InfiniteQueryDefinition: unknown } }
    ? LooseShape<Entities, Data> | { readonly pages: readonly [LooseShape<Entities, Data>] }
    : LooseShape<Entities, Data>
  : Shape<TypeName<Entities>>;

/**
 * An api's types were written before the cache's, so this asks less than `ShapeFor`. It takes bare
 * ids, any one member of a union, and entities that both lack fields and add some.
 */
type LooseShape<Entities, T> =
  Record<string, unknown> extends Required<T>
    ? Shape<TypeName<Entities>>
    : T extends readonly (infer Item)[]
      ? readonly [LooseShape<Entities, Item>]
      : T extends Id
        ? OrPartial<TypeName<Entities>>
        : T extends object
          ? OrUnion<OrPartial<LooseNames<Entities, T>>> | LooseFields<Entities, T>
          : never;

type LooseFields<Entities, T> =
  | { readonly [Field in keyof T]?: LooseShape<Entities, T[Field]> }
  | { readonly '[id]': LooseShape<Entities, T[keyof T]> };

/** An exact match for one of the cache's types is not taken for another that shares a field. */
type LooseNames<Entities, T> =
  | Extract<ShapeFor<Entities, T>, TypeName<Entities>>
  | ([SameNames<Entities, T>] extends [never] ? SimilarNames<Entities, T> : never);

type SameNames<Entities, T> = {
  [Name in TypeName<Entities>]: [T, Entities[Name]] extends [Entities[Name], T] ? Name : never;
}[TypeName<Entities>];

/** The types that have a field of `T` other than the id. */
type SimilarNames<Entities, T> = {
  [Name in TypeName<Entities>]: Extract<keyof T, keyof Entities[Name]> extends 'id' ? never : Name;
}[TypeName<Entities>];

type OrPartial<Name extends string> = Name | `${Name}?`;

type OrUnion<Name extends string> = Name | `${Name}|${string}` | `${string}|${Name}`;
