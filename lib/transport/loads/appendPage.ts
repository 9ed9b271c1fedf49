import { isEqual } from '../../common/equality';
import type { Outcome } from '../../common/outcome';
import type { Load } from '../../features/requests/loadAction';
import { INVALIDATE } from '../../kernel/draft/actionTypes';
import { listIn } from '../../kernel/write/pages';
import { dataOf, entryOf, rowOf, tell, type LoadContext } from './context';
import { startFetch } from './fetches';
import { joinFetch } from './joinFetch';
import { remember } from './sources';

/**
 * Adds a page to a result. Pages go one at a time, so that they end in the order in which they
 * were asked for. `asked` is the end of the list as the caller saw it.
 */
export function appendPage(
  context: LoadContext,
  key: string,
  page: Load,
  asked = endOf(context, key, page),
): Promise<Outcome> {
  const running = context.newest.get(key);
  if (running) {
    const isSame = page.more
      ? running.isAppend
      : running.loads.some(({ request }) => isEqual(request, page.request));
    const ended = joinFetch(context, running, page);
    if (isSame) return ended;
    const count = countOf(context, key);
    const outcome = ended.then((last) => {
      // This page comes after the one that was on its way, so it has no place if that has none.
      if (last.error || (running.isAppend && countOf(context, key) <= count)) return last;
      const isStillAsked = !page.more && !running.isAppend && asked.stamp;
      return appendPage(context, key, page, isStillAsked ? asked : undefined);
    });
    context.transport.track(outcome);
    return outcome;
  }

  const { data, pages } = rowOf(context, key);
  const next = pages?.at(-1)?.next;
  if (page.more && next === null) return Promise.resolve(dataOf(context, key, page));
  if (data === undefined || (page.more && next === undefined)) {
    remember(context, key, page);
    return joinFetch(context, startFetch(context, key, [page]), page);
  }

  const fetch = startFetch(context, key, [page], () => {
    const { stamp } = endOf(context, key, page);
    return stamp && (isEqual(stamp, asked.stamp) ? {} : { after: asked.last });
  });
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

const countOf = (context: LoadContext, key: string) => rowOf(context, key).pages?.length ?? 1;

/** The last item that a result was given, and the stamp of the answer that began its list. */
function endOf(context: LoadContext, key: string, load: Load) {
  const { data, pages } = rowOf(context, key);
  if (data === undefined) return {};
  const last = pages ? pages.at(-1)!.last : listIn(slotOf(context, load), data)?.at(-1);
  return { stamp: entryOf(context, key)!.stamp, last: last ?? null };
}
