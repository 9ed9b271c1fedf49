/** The one field of a shape that describes a map keyed by id. */
export const ANY_ID = '[id]';

/**
 * Says where entities sit in a value: `'Issue'`, `['Issue']`, `{ items: ['Issue'] }`, `'Cat|Dog'`,
 * or `{ '[id]': 'Issue' }` for a map.
 */
export type Shape<Name extends string = string> =
  | Name
  | `${Name}|${Name}`
  | `${Name}|${Name}|${string}`
  | readonly [Shape<Name>]
  | { readonly [field: string]: Shape<Name> };
