import { describe, StrataError } from '../../common/errors';
import { checkLifetime, checkOptions } from '../../common/options';
import type { RequestSettings } from '../../common/requestSettings';

export const SETTINGS = ['timeout', 'retry', 'offline'];

export function checkRetry(retry: unknown, path: string): void {
  if (retry === undefined || retry === false) return;
  const given = checkOptions(retry, path, ['limit', 'baseDelay', 'maxDelay']);
  for (const [name, value] of Object.entries(given)) checkLifetime(value, `${path}.${name}`);
}

export function checkSettings({ timeout, retry, offline = 'wait' }: RequestSettings): void {
  checkLifetime(timeout, 'timeout');
  checkRetry(retry, 'retry');
  if (offline === 'wait' || offline === 'fail') return;
  throw new StrataError(
    'bad-option',
    `offline must be 'wait' or 'fail', but got ${describe(offline)}.`,
  );
}
