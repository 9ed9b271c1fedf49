import type { ResultRow } from '../../kernel/records/state';
import type { SendFailure } from '../../transport/delivery/send';
import type { Answers, Fetch, Requester } from '../../transport/loads/context';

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
  const { data: old, pages = [{ next: undefined }] } = row;

  // Requests that are known already go together. With `paging`, each needs the answer before it.
  const sent = paging ? [] : loads.map((load) => request(load));
  for (const answer of sent) answer.catch(() => {});
  const count = paging && !isAppend ? pages.length : loads.length;

  const answers: unknown[] = [];
  const cursors: unknown[] = [];
  let unchanged = 0;
  let notModified: unknown;
  let cursor = isAppend ? pages.at(-1)!.next : undefined;
  for (let index = 0; index < count && !(paging && cursor === null); index++) {
    try {
      const page = await (sent[index] ??
        request(first, cursor === undefined ? first.request : paging!.request(cursor)));
      answers.push(page);
      if (paging) cursors.push((cursor = paging.next(page, cursor) ?? null));
    } catch (thrown) {
      const status = statusOf(thrown);
      if (status === NOT_MODIFIED && index === unchanged && old !== undefined && !isAppend) {
        notModified = thrown;
        cursor = pages[unchanged++]!.next ?? null;
      } else if (index > 0 && (status === NOT_MODIFIED || GONE.includes(status))) break;
      else throw thrown;
    }
  }
  // The result has the other fields of its last page only, and those may state the end of the list.
  if (!paging && answers.length === 0 && unchanged < pages.length) throw notModified;
  return {
    ...(unchanged > 0 ? { unchanged, data: undefined } : { data: answers.shift() }),
    nextPages: answers,
    ...(paging && { cursors }),
  };
}
