import type { FieldNode } from '../document/operation';
import { ancestorsOf } from '../document/plan';
import type { Page } from '../paging/page';
import type { Rest } from '../paging/readWindow';
import type { Reading } from '../read/reading';
import type { Steps } from '../read/steps';
import type { Extent } from './fetch';
import { isIn, type Needs } from './findNeeds';

/** What to ask for in place of a field's own count and cursor. */
export type Ranges = Map<FieldNode, Rest & { page: Page }>;

/** Decides which part of each list a request asks for. With no `steps`, each is asked for whole. */
export function planPages({ pages }: Reading, needs: Needs, extent: Extent, steps?: Steps) {
  const ranges: Ranges = new Map();
  const renews: string[] = [];
  for (const [field, [window, ...others]] of pages) {
    const page = field.page!;
    const step = steps?.of(field.nodes[0]!) ?? Infinity;
    const sharers = [...pages.keys()].filter((it) => isIn(new Set(field.nodes), it));
    // One cursor goes in the request, so it must be the field of just one parent.
    const canContinue = steps && others.length === 0 && sharers.length === 1;
    const rest = canContinue && needs.short.has(field) ? window?.rest : undefined;
    const continues = rest && rest.cursor !== page.cursor;
    // A first page will do where the next can be asked for.
    const canReturn = ancestorsOf(field.owner).some(({ type }) => type.item)
      ? sharers.every((it) => it.lookup && !needs.short.has(it))
      : canContinue;
    const isCut = canReturn && step < page.count;

    if (continues || isCut) {
      const { count, cursor } = continues ? rest : page;
      for (const node of field.nodes)
        ranges.set(node, { page, cursor, count: Math.min(count, step) });
    }
    // The pages that follow the first are then in doubt, and so are fetched in their turn.
    if (extent === 'anew' || (isCut && (extent === 'all' || field.lookup))) renews.push(page.key);
  }
  return { ranges, renews };
}
