import { describe, StrataError } from '../../common/errors';
import { isPlainObject, toList } from '../../common/json';

export function joinUrl(base: string | undefined, url: string): string {
  if (!base || /^https?:\/\//i.test(url)) return url;
  return /^[?#]|^$/.test(url)
    ? base + url
    : `${base.replace(/\/+$/, '')}/${url.replace(/^\/+/, '')}`;
}

/** Adds to the query of a URL. A list repeats its name, and a missing value is left out. */
export function withParams(url: string, params: unknown): string {
  const query = `${params instanceof URLSearchParams ? params : toQuery(params ?? {})}`;
  if (!query) return url;
  return url.replace(/^[^#]*/, (start) => {
    const separator = /[?&]$/.test(start) ? '' : start.includes('?') ? '&' : '?';
    return start + separator + query;
  });
}

function toQuery(params: unknown): URLSearchParams {
  if (!isPlainObject(params)) throw refuse('params must be an object', params);
  const query = new URLSearchParams();
  for (const [name, values] of Object.entries(params)) {
    for (const item of toList(values)) {
      const value = item instanceof Date ? item.toJSON() : item;
      if (Object(value) === value)
        throw refuse(`params.${name} must be text, a number, a boolean or a date`, value);
      if (value != null) query.append(name, String(value));
    }
  }
  return query;
}

const refuse = (rule: string, value: unknown) =>
  new StrataError(
    'bad-request',
    `${rule}, but got ${describe(value)}. Write a nested name flat, as in { 'filter[tag]': 'a' }.`,
  );
