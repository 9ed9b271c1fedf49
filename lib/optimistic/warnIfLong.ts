import { warn } from '../common/errors';
import { openIds, type LogItem } from './log';

// eslint-disable-next-line no-restricted-syntax -- A history belongs to no cache.
const sizes = new WeakMap<LogItem[], number>();

/** The sweeper's actions go on for as long as a write waits offline, and are no sign of a leak. */
function sizeOf(item: LogItem): number {
  if (!Array.isArray(item)) return /^strata\/(probe|sweep)$/.test(item.type) ? 0 : 1;
  let size = sizes.get(item);
  if (size === undefined) sizes.set(item, (size = item.reduce((sum, it) => sum + sizeOf(it), 0)));
  return size;
}

/** Warns as a history grows past `limit`, and not again while it stays there. */
export function warnIfLong(before: LogItem[], after: LogItem[], limit: number): void {
  if (sizeOf(after) <= limit || sizeOf(before) > limit) return;
  const [oldest] = openIds(after);
  warn(
    'long-history',
    `transaction ${JSON.stringify(oldest)} has been open for more than ${limit} actions. ` +
      'Settle every BEGIN, pass a filter, or raise maxHistory.',
  );
}
