/** The one field of a shape that describes a map keyed by id. */
export const ANY_ID = '[id]';

/**
 * Says where entities sit in a value: `'Issue'`, `['Issue']`, `{ items: ['Issue'] }`, `'Cat|Dog'`,
 * or `{ '[id]': 'Issue' }` for a map. The copies of `'Issue?'` are partial, and only fill gaps.
 */
export type Shape<Name extends string = string> =
  | Name
  | `${Name}?`
  | Union<Name>
  | readonly [Shape<Name>]
  | { readonly [field: string]: Shape<Name> };

/** Four parts, since the compiler refuses a product of 100,000 members. */
export type Union<Name extends string> =
  | Joined<Name, Name>
  | Joined<`${Name}?`, Name>
  | Joined<Name, `${Name}?`>
  | Joined<`${Name}?`, `${Name}?`>;

/** The compiler would try every pair against every plain pattern. It passes over intersections. */
type Joined<First extends string, Second extends string> =
  `${First}|${Second}` | (`${First}|${string}|${string}` & `${string}|${Second}|${string}`);
