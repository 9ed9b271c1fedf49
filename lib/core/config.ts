import type { Id } from '../kernel/records/keys';
import type { Shape } from '../kernel/records/shape';
import type { Entity, TypeName } from '../kernel/typing';
import type { IsEntity } from '../kernel/viewTyping';

export interface TypeConfig<T, Entities> {
  /** The id field, or a function that gives the id. The default is `'id'`. */
  id?: (keyof T & string) | ((entity: T) => Id | null | undefined);
  /**
   * Turns an entity as the server sends it into `T`, before its id is read. Annotate `incoming`
   * with the server's type. Entities in its links are transformed afterwards, by their own types.
   */
  transform?(incoming: unknown): Transformed<T>;
  /** The fields that hold other entities. */
  links?: { [Field in keyof T]?: LinkTo<Entities, NonNullable<T[Field]>> };
  /** For a link, the link of its target that points back. Declare it on either side. */
  inverse?: { [Field in keyof T]?: keyof Linked<T[Field]> & string };
  /** The links whose targets are deleted with this entity. */
  cascade?: readonly (keyof T & string)[];
  /** How long the entity stays fresh, in ms. */
  ttl?: number;
  fieldTtl?: { [Field in keyof T]?: number };
}

/** A field whose type is one of the entities, or a list of one, must link to a type that fits. */
type LinkTo<Entities, T> = [T] extends [readonly (infer Item)[]]
  ? true extends IsEntity<Entities, NonNullable<Item>>
    ? readonly [LinkTo<Entities, NonNullable<Item>>]
    : Shape<TypeName<Entities>>
  : true extends IsEntity<Entities, T>
    ? `${Fitting<Entities, T>}${'' | '?'}` | `${string}|${string}`
    : Shape<TypeName<Entities>>;

type Fitting<Entities, T> = {
  [Name in TypeName<Entities>]: [T] extends [Entities[Name]]
    ? Name
    : [Entities[Name]] extends [T]
      ? Name
      : never;
}[TypeName<Entities>];

type Transformed<T> = {
  [Field in keyof T]?: NonNullable<T[Field]> extends object ? unknown : T[Field];
};

type Linked<T> = unknown extends T
  ? Record<string, unknown>
  : T extends readonly (infer Item)[]
    ? NonNullable<Item>
    : NonNullable<T>;

type TypeOf<Name> =
  | Readonly<Record<string, Name>>
  | ((object: Record<string, unknown>, names: readonly Name[]) => Name | undefined);

/** `TypeNeeds` rules out options of a type. */
export interface CacheConfig<Entities, D, TypeNeeds = unknown> {
  types: {
    [Name in keyof Entities]: NoInfer<TypeConfig<Entity<Entities, Name>, Entities> & TypeNeeds>;
  };
  /** The default is `keyDriver('cache')`. */
  driver?: D;
  /** The default lifetime of every type and result, in ms. The default is for ever. */
  ttl?: number;
  /** The field that tells the members of a union apart. The default is `'__typename'`. */
  typeField?: string;
  /**
   * For a server whose tags are not the types' names: a table from each value of `typeField` to its
   * type, or a function that picks one of the union's `names`.
   */
  typeOf?: NoInfer<TypeOf<TypeName<Entities>>>;
  /** Needed only to tell apart two caches in one store that have the same types and driver. */
  name?: string;
}
