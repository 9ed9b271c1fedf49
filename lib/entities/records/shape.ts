/** Says where entities sit in a value: `'Issue'`, `['Issue']`, `{ items: ['Issue'] }`, `'Cat|Dog'`. */
export type Shape<Name extends string = string> =
  | Name
  | `${Name}|${Name}`
  | `${Name}|${Name}|${string}`
  | readonly [Shape<Name>]
  | { readonly [field: string]: Shape<Name> };
