import { isPlainObject } from '../../common/json';

/** A header that is `undefined` is passed over. `null` also drops one that would be sent otherwise. */
export type HeaderValues = Record<string, string | null | undefined>;

/** Later ones win. */
export function mergeHeaders(...layers: (HeaderValues | undefined)[]): Headers {
  const headers = new Headers();
  for (const values of layers) {
    if (!isPlainObject(values)) {
      new Headers(values).forEach((value, name) => headers.set(name, value));
      continue;
    }
    for (const [name, value] of Object.entries(values)) {
      if (value === null) headers.delete(name);
      else if (value !== undefined) headers.set(name, value);
    }
  }
  return headers;
}
