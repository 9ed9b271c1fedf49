import { describe, StrataError } from '../../common/errors';
import { isA, isPlainObject, MAX_DEPTH, toList } from '../../common/json';

export type ParamsFormat =
  'repeat' | 'brackets' | ((params: Record<string, unknown>) => string | URLSearchParams);

export function checkParamsFormat(format: unknown = 'repeat'): void {
  if (format === 'repeat' || format === 'brackets' || typeof format === 'function') return;
  throw new StrataError(
    'bad-option',
    `paramsFormat must be 'repeat', 'brackets' or a function, but got ${describe(format)}.`,
  );
}

/** A request's `params` as the query of a URL. A missing value is left out. */
export function toQuery(params: unknown, format?: ParamsFormat): string {
  if (params == null || isA(params, 'URLSearchParams')) return `${params ?? ''}`;
  if (!isPlainObject(params)) throw refuse('params must be an object', params);
  if (typeof format === 'function') {
    const own = format(Object.fromEntries(Object.entries(params).filter(([, it]) => it != null)));
    if (typeof own === 'string' || isA(own, 'URLSearchParams')) return `${own}`.replace(/^\?/, '');
    throw refuse('paramsFormat must return text or URLSearchParams', own);
  }

  const query = new URLSearchParams();
  const hasBrackets = format === 'brackets';
  const isNested = (value: unknown): value is object =>
    Array.isArray(value) || isPlainObject(value);

  function add(name: string, given: unknown, depth: number) {
    if (hasBrackets && isNested(given)) {
      if (depth > MAX_DEPTH) throw refuse('params must not contain itself', given);
      // Without an index, PHP would make an item of each field of an object in a list.
      const isFlatList = Array.isArray(given) && !given.some(isNested);
      for (const [key, inner] of Object.entries(given))
        add(`${name}[${isFlatList ? '' : key}]`, inner, depth + 1);
      return;
    }
    const value = given instanceof Date ? given.toJSON() : given;
    if (Object(value) === value) {
      const fix = isNested(value)
        ? " To nest, pass fetchSender({ paramsFormat: 'brackets' })."
        : '';
      throw refuse(`params.${name} must be text, a number, a boolean or a date`, value, fix);
    }
    if (value != null) query.append(name, String(value));
  }

  for (const [name, value] of Object.entries(params))
    for (const item of hasBrackets ? [value] : toList(value)) add(name, item, 0);
  return `${query}`;
}

const refuse = (rule: string, value: unknown, fix = '') =>
  new StrataError('bad-request', `${rule}, but got ${describe(value)}.${fix}`);
