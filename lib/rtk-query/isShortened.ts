import { isEqual } from '../common/equality';

/** Whether `short` is the start of a longer text or list, as an excerpt is. */
export function isShortened(short: unknown, full: unknown): boolean {
  if (typeof short === 'string' && typeof full === 'string') {
    const start = short.replace(/(…|\.\.\.|\[…\]|\[\.\.\.\])$/, '').trimEnd();
    return short !== full && start.length < full.length && full.startsWith(start);
  }
  if (!Array.isArray(short) || !Array.isArray(full)) return false;
  return short.length < full.length && short.every((item, at) => isEqual(item, full[at]));
}
