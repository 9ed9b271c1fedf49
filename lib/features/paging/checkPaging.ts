import { describe, StrataError } from '../../common/errors';
import { checkFunction, checkOptions } from '../../common/options';
import type { Paging } from '../requests/loadAction';

export function checkPaging(paging: Paging, name: string): void {
  checkOptions(paging, name, ['next', 'previous', 'request', 'maxPages', 'keyset']);
  const { next, previous, maxPages } = paging;
  if (next !== undefined || (previous ?? maxPages) === undefined)
    checkFunction(next, `${name}.next`);
  if (previous !== undefined) checkFunction(previous, `${name}.previous`);
  checkFunction(paging.request, `${name}.request`);
  if (maxPages === undefined || (next && Number.isInteger(maxPages) && maxPages > 0)) return;
  throw new StrataError(
    'bad-option',
    next
      ? `${name}.maxPages must be a whole number from 1, but got ${describe(maxPages)}.`
      : `${name}.maxPages needs a way to the next page, or a page that it drops could not come back.`,
  );
}
