import { isObject } from '../common/json';
import { copyJson } from '../kernel/draft/input';

const byName = ([a]: [string, unknown], [b]: [string, unknown]) => (a < b ? -1 : 1);

const sortFields = (_: string, value: unknown) =>
  isObject(value) ? Object.fromEntries(Object.entries(value).sort(byName)) : value;

/** The key of an endpoint's result, as in `feed({"tag":"a"})`. Results are stored under it. */
export function keyOf(name: string, args: unknown): string {
  if (args === undefined) return `${name}()`;
  // JSON.stringify alone would give every Set one key, and NaN that of null.
  const json = copyJson(args, { subject: `endpoint "${name}"`, path: ['args'] });
  return `${name}(${JSON.stringify(json, sortFields)})`;
}
