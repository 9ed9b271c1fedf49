import { warnOnce } from '../plugin';
import type { ApiContext } from './api/context';

/** Whether two names differ in case alone, or by one letter that is added, changed or swapped with the next. */
function isNear(first: string, second: string): boolean {
  let [a, b] = [first.toLowerCase(), second.toLowerCase()];
  while (a && a[0] === b[0]) [a, b] = [a.slice(1), b.slice(1)];
  while (a && a.at(-1) === b.at(-1)) [a, b] = [a.slice(0, -1), b.slice(0, -1)];
  return Math.max(a.length, b.length) <= 1 || (a.length === 2 && b === a[1]! + a[0]!);
}

/** An option may name an endpoint that is injected later, so only a near miss of one in use is reported. */
export function warnOfNearMiss(context: ApiContext, used: string): void {
  for (const option of ['shapes', 'optimistic', 'guesses', 'lists'] as const) {
    const names = Object.keys(context[option]);
    const miss = names.find((it) => !(it in context.api.endpoints) && isNear(it, used));
    if (!miss || names.includes(used)) continue;
    const message = `${option} names "${miss}", which the api lacks. Did you mean "${used}"?`;
    warnOnce(context.definition, 'unknown-endpoint', `${option}.${miss}`, message);
  }
}
