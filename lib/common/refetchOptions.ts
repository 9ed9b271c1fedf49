import { describe, StrataError } from './errors';

/** How fetching follows a result's use. A load or a query may differ from its transport. */
export interface RefetchOptions {
  /** Goes stale when the page is shown again: always, or if it is at least this many ms old. */
  refetchOnFocus?: boolean | number;
  /** Goes on polling, and following invalidations, while the page is hidden. */
  refetchWhenHidden?: boolean;
  /** Aborts a request on its way when its last hook leaves, unless it is awaited or retained. */
  abortOnUnmount?: boolean;
}

export const REFETCH_OPTIONS = ['refetchOnFocus', 'refetchWhenHidden', 'abortOnUnmount'];

export function checkRefetchOptions(options: RefetchOptions): void {
  const { refetchOnFocus: age } = options;
  const refuse = (rule: string, value: unknown) =>
    new StrataError('bad-option', `${rule}, but got ${describe(value)}.`);
  if (age != null && typeof age !== 'boolean' && !(typeof age === 'number' && age >= 0))
    throw refuse('refetchOnFocus must be true, false or an age in ms', age);
  for (const name of ['refetchWhenHidden', 'abortOnUnmount'] as const) {
    if (options[name] != null && typeof options[name] !== 'boolean')
      throw refuse(`${name} must be true or false`, options[name]);
  }
}
