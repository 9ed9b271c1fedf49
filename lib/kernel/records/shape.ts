/** The one field of a shape that describes a map keyed by id. */
export const ANY_ID = '[id]';

/**
 * Says where entities sit in a value: `'Issue'`, `['Issue']`, `{ items: ['Issue'] }`, `'Cat|Dog'`,
 * or `{ '[id]': 'Issue' }` for a map. The copies of `'Issue?'` are partial, and only fill gaps.
 */
export type Shape<Name extends string = string> =
  | Name
  | `${Name}?`
  | `${Name}|${Name}`
  | `${Name}|${Name}|${string}`
  // Every pair with marks would be too many for the compiler, so only the marked name is checked.
  | `${Name}?|${string}`
  | `${string}|${Name}?${'' | `|${string}`}`
  | readonly [Shape<Name>]
  | { readonly [field: string]: Shape<Name> };
