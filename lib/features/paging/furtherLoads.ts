import { isEqual } from '../../common/equality';
import type { Page, ResultRow } from '../../kernel/records/state';
import type { Fetch, Source } from '../../transport/loads/context';
import type { Load } from '../requests/loadAction';

// A result that was paged by `append` is fetched again by the loads that made its pages.

/** The item that ends a page may have changed its id. */
const areAlike = (a: Page[] = [], b: Page[] = []) =>
  a.length === b.length && a.every(({ length }, index) => length === b[index]!.length);

export function furtherLoads(source: Source, { pages }: ResultRow): Load[] {
  if (!areAlike(source.pages, pages)) source.further = [];
  return source.further;
}

export function notePages(
  source: Source,
  { load: page, isAppend }: Fetch,
  before: ResultRow,
  { pages }: ResultRow,
): void {
  const loads = [source.load, ...source.further];
  // Without the request of each page before it, as after a reload, this one could only leave a hole.
  const continues =
    isAppend &&
    areAlike(source.pages, before.pages) &&
    loads.length === (before.pages?.length ?? 1) &&
    !loads.some(({ request }) => isEqual(request, page.request));
  if (isAppend && !continues) return;
  source.further = (continues ? [...loads, page] : loads).slice(1, pages?.length ?? 1);
  source.pages = pages;
}
