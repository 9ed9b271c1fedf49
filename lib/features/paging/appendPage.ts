import { isEqual } from '../../common/equality';
import type { Outcome } from '../../common/outcome';
import { INVALIDATE } from '../../kernel/draft/actionTypes';
import type { Entry, ResultRow } from '../../kernel/records/state';
import type { LoadContext, LoadSteps } from '../../transport/loads/context';
import type { Load } from '../requests/loadAction';
import { listIn } from './pages';

/**
 * Adds a page to a result. Pages go one at a time, so that they end in the order in which they
 * were asked for. `asked` is the end of the list as the caller saw it.
 */
export function appendPage(
  steps: LoadSteps,
  context: LoadContext,
  key: string,
  page: Load,
  asked = endOf(context, steps.entryOf(context, key), page),
): Promise<Outcome> {
  const { entryOf, dataOf, tell, remember, startFetch, joinFetch } = steps;
  const row = (): ResultRow => entryOf(context, key)?.row ?? {};
  const countPages = () => row().pages?.length ?? 1;

  const running = context.newest.get(key);
  if (running) {
    const isSame = page.more
      ? running.isAppend
      : [running.load, ...running.further].some(({ request }) => isEqual(request, page.request));
    if (isSame) return joinFetch(context, running, page);
    const count = countPages();
    return joinFetch(context, running, page, (failed) => {
      // This page comes after the one that was on its way, so it has no place if that has none.
      if (running.isAppend ? countPages() <= count : failed && row().data === undefined) return;
      const isNext = running.isAppend && isEqual(running.after, asked.last);
      const isStillAsked = !page.more && !isNext && asked.stamp;
      return appendPage(steps, context, key, page, isStillAsked ? asked : undefined);
    });
  }

  const { data, pages } = row();
  const next = pages?.at(-1)?.next;
  if (page.more && next === null) return Promise.resolve(dataOf(context, key, page));
  if (data === undefined || (page.more && next === undefined)) {
    remember(context, key, page);
    return joinFetch(context, startFetch(context, key, page), page);
  }

  const fetch = startFetch(context, key, page, () => {
    const { stamp } = endOf(context, entryOf(context, key), page);
    return stamp && (isEqual(stamp, asked.stamp) ? {} : { after: asked.last });
  });
  fetch.after = asked.last;
  // A cursor that counts rows passes over one for each that has left the list since it was made.
  const shown = listIn(
    slotOf(context, page),
    page.more ? dataOf(context, key, page).data : undefined,
  );
  if (shown && shown.length < pages!.at(-1)!.length) {
    tell(context, INVALIDATE, { targets: [{ key: page.key }] });
  }
  return joinFetch(context, fetch, page);
}

const slotOf = ({ definition }: LoadContext, { shape }: Load) =>
  shape === undefined ? undefined : definition.slotOf(shape);

/** The last item that a result was given, and the stamp of the answer that began its list. */
function endOf(context: LoadContext, entry: Entry | undefined, load: Load) {
  const { data, pages }: ResultRow = entry?.row ?? {};
  if (data === undefined) return {};
  const last = pages ? pages.at(-1)!.last : listIn(slotOf(context, load), data)?.at(-1);
  return { stamp: entry!.stamp, last: last ?? null };
}
