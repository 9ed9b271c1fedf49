import type { Fields } from '../common/json';
import type { ListOptions } from '../features/lists/rules';
import type { View } from '../kernel/viewTyping';

/** Each value of the kind `Wanted` in an answer, three levels deep, with the fields that lead to it. */
type Places<T, Wanted, Path extends unknown[] = []> = [NonNullable<T>] extends [Wanted]
  ? {
      path: Path extends [infer Only] ? Only | readonly [Only] : Readonly<Path>;
      value: NonNullable<T>;
    }
  : Path['length'] extends 3
    ? never
    : NonNullable<T> extends infer Inner extends object
      ? Inner extends readonly unknown[]
        ? never
        : { [Field in keyof Inner]-?: Places<Inner[Field], Wanted, [...Path, Field]> }[keyof Inner]
      : never;

type PathOf<Place> = Place extends { path: infer Path } ? Path : never;

/** A row with its links as ids. */
type RowOf<Entities, Place> = Place extends { value: readonly (infer Row)[] }
  ? Row extends object
    ? { [Field in keyof Row]: View<Entities, Row[Field], false> }
    : never
  : never;

type Options<Entities, Data, Args, Place> = ListOptions<
  RowOf<Entities, Place>,
  Args,
  PathOf<Places<Data, number>>
>;

type Named<Entities, Data, Args, Place> = Place extends unknown
  ? Options<Entities, Data, Args, Place> & {
      /** Leads to the list, where the shape has several. */
      path: PathOf<Place>;
    }
  : never;

type Lists<Data> = Places<Data, readonly (object | null)[]>;

/** The `list` that fits an answer of type `Data`. */
export type ListFor<Entities, Data, Args> = unknown extends Data
  ? ListOptions<Fields, Args> & { path?: string | readonly string[] }
  : | (Options<Entities, Data, Args, Lists<Data>> & { path?: undefined })
    | Named<Entities, Data, Args, Lists<Data>>;
