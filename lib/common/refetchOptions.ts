import { describe, StrataError } from './errors';

/** When a result that is in use is fetched again. A load or a query may differ from its transport. */
export interface RefetchOptions {
  /** Goes stale when the page is shown again: always, or if it is at least this many ms old. */
  refetchOnFocus?: boolean | number;
  /** Goes on polling, and following invalidations, while the page is hidden. */
  refetchWhenHidden?: boolean;
}

export const REFETCH_OPTIONS = ['refetchOnFocus', 'refetchWhenHidden'];

export function checkRefetchOptions(options: RefetchOptions): void {
  const { refetchOnFocus: age, refetchWhenHidden: goesOn } = options;
  const refuse = (rule: string, value: unknown) =>
    new StrataError('bad-option', `${rule}, but got ${describe(value)}.`);
  if (age != null && typeof age !== 'boolean' && !(typeof age === 'number' && age >= 0))
    throw refuse('refetchOnFocus must be true, false or an age in ms', age);
  if (goesOn != null && typeof goesOn !== 'boolean')
    throw refuse('refetchWhenHidden must be true or false', goesOn);
}
