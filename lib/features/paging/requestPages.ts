import type { Page, ResultRow } from '../../kernel/records/state';
import type { SendFailure } from '../../transport/delivery/send';
import type { Answers, Fetch, Requester } from '../../transport/loads/context';
import type { Paging } from '../requests/loadAction';

const statusOf = (thrown: unknown) => (Object(thrown) as SendFailure).status ?? 0;

const NOT_MODIFIED = 304;

/** What servers answer for a page past the end, or a cursor that they no longer know. */
const GONE = [400, 404, 410, 416, 422];

/** Requests the pages of a fetch. A later page that cannot be had ends the list before it. */
export async function requestPages(
  fetch: Fetch,
  row: ResultRow,
  request: Requester,
): Promise<Answers> {
  const { load: first, further, isAppend } = fetch;
  const loads = [first, ...further];
  const paging = isAppend && !first.more ? undefined : first.paging;
  const { data: old, pages = [{} as Page] } = row;

  // Requests that are known already go together. With `paging`, each needs the answer before it.
  const sent = paging ? [] : loads.map((load) => request(load));
  for (const answer of sent) answer.catch(() => {});
  const count = paging && !isAppend ? pages.length + Number(!!first.isRefill) : loads.length;
  const isAsked = isAppend || first.isRefill;
  const backward = !!paging && (isAsked ? first.more === 'previous' : !paging.next);
  const onward = backward ? 'previous' : 'next';

  const answers: unknown[] = [];
  const places: Place[] = [];
  let unchanged = 0;
  let notModified: unknown;
  let cursor = isAppend
    ? pages.at(backward ? 0 : -1)![onward]
    : pages.at(backward ? -1 : 0)!.cursor;
  for (let index = 0; index < count && !(paging && cursor === null); index++) {
    try {
      const page = await (sent[index] ?? request(first, cursor));
      answers.push(page);
      if (!paging) continue;
      places.push(placeOf(paging, page, cursor));
      cursor = places.at(-1)![onward];
    } catch (thrown) {
      const status = statusOf(thrown);
      const canKeep = index === unchanged && index < pages.length && !isAppend && !backward;
      if (status === NOT_MODIFIED && canKeep && old !== undefined) {
        notModified = thrown;
        cursor = pages[unchanged++]!.next ?? null;
      } else if (index > 0 && (status === NOT_MODIFIED || GONE.includes(status))) break;
      else if (!isAppend && cursor !== undefined && GONE.includes(status)) {
        // The pages that were kept are past the end now, so start again from the first.
        return requestPages(fetch, { ...row, pages: undefined }, request);
      } else throw thrown;
    }
  }
  // The result has the other fields of its last page only, and those may state the end of the list.
  if (!paging && answers.length === 0 && unchanged < pages.length) throw notModified;
  return {
    ...(unchanged > 0 ? { unchanged, data: undefined } : { data: answers.shift() }),
    nextPages: answers,
    ...(paging && toPayload(paging, places)),
    ...(backward && { backward }),
  };
}

type Place = Pick<Page, 'cursor' | 'next' | 'previous'>;

const placeOf = (paging: Paging, page: unknown, cursor: unknown): Place => ({
  cursor,
  next: paging.next?.(page, cursor) ?? null,
  previous: paging.previous && (paging.previous(page, cursor) ?? null),
});

const toPayload = ({ previous, maxPages, keyset }: Paging, places: Place[]) => ({
  cursors: places.map(({ next }) => next),
  ...((previous || maxPages) && { starts: places.map(({ next, ...start }) => start), maxPages }),
  ...(keyset && { keyset }),
});
