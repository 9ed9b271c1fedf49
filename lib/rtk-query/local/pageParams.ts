import { isEqual } from '../../common/equality';
import { hasPages, type Pages } from '../api/data';
import { adapt, endpointOf, type Api, type PageParamOf } from '../api/definitions';
import type { Ends } from './lists';

// An app works out its next page from the last row's fields, or from how many rows a page has. Those
// must be the ones that the server gave, whatever has become of them since.

type Adapted = PageParamOf & { answered: WeakMap<unknown[], unknown[]> };

function seeAnswered(paramOf: PageParamOf, end: number): Adapted {
  const answered = new WeakMap<unknown[], unknown[]>();
  const adapted: PageParamOf = (page, shown, ...rest) => {
    const pages = answered.get(shown);
    return paramOf(pages ? pages.at(end) : page, pages ?? shown, ...rest);
  };
  return Object.assign(adapted, { answered });
}

/** Has an infinite query's functions get the `answered` pages in place of those that are `shown`. */
export function showAnswered(api: Api, name: string, shown: unknown, answered: unknown): void {
  if (!hasPages(shown) || !hasPages(answered)) return;
  // RTK Query's selectors hold this very object.
  const options = endpointOf(api, name).infiniteQueryOptions;
  for (const [option, end] of [
    ['getPreviousPageParam', 0],
    ['getNextPageParam', -1],
  ] as const) {
    if (!options?.[option]) continue;
    const adapted = adapt(options, option, (paramOf) => seeAnswered(paramOf!, end));
    (adapted as Adapted).answered.set(shown.pages, answered.pages);
  }
}

export function endsOf(api: Api, name: string, answered: unknown, args: unknown): Ends {
  const options = endpointOf(api, name).infiniteQueryOptions;
  if (!options || !hasPages(answered)) return { hasPrevious: false, hasNext: false };
  const { pages, pageParams } = answered;
  const goesOn = (paramOf: PageParamOf | undefined, end: number) =>
    pages.length > 0 &&
    paramOf?.(pages.at(end), [...pages], pageParams.at(end), pageParams, args) != null;
  return {
    hasPrevious: goesOn(options.getPreviousPageParam, 0),
    hasNext: goesOn(options.getNextPageParam, -1),
    maxPages: options.maxPages,
  };
}

/** RTK Query adds a page to the others as they were shown when it was asked for. This adds it to `held`. */
export function withNewPage(held: Pages, data: Pages, isBackward: boolean): Pages {
  const shift = isBackward ? -1 : held.pages.length - (data.pages.length - 1);
  const pages = data.pages.map((page, at) => {
    const isHeld =
      at + shift in held.pages && isEqual(held.pageParams[at + shift], data.pageParams[at]);
    return isHeld ? held.pages[at + shift] : page;
  });
  return { ...data, pages };
}
