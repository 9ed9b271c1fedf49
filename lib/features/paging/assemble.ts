import { isEqual } from '../../common/equality';
import type { Slot } from '../../kernel/definition/layout';
import type { ReceivePayload } from '../../kernel/draft/actionTypes';
import { peekEntry, type Draft } from '../../kernel/draft/draft';
import { copyJson } from '../../kernel/draft/input';
import { portsOf } from '../../kernel/draft/ports';
import { stampOf } from '../../kernel/records/stamps';
import type { Entry, Paged, ResultRow } from '../../kernel/records/state';
import { follows, hasLostRows, joinPages, listIn, shiftPages, slicePages, toPage } from './pages';

/** Joins the answers to what stays of the old data, up to the first that may leave a hole. */
export function assemble(
  draft: Draft,
  slot: Slot | undefined,
  entry: Entry & { row: ResultRow },
  answers: unknown[],
  payload: ReceivePayload,
): Paged {
  const { append, unchanged, cursors, starts, after, backward, maxPages = Infinity } = payload;
  const { row: old } = entry;
  const oldPages = old.pages ?? [toPage(slot, old.data, old.data)];
  let joined: Paged | undefined;
  if (append || unchanged) {
    joined = slicePages(slot, { data: old.data, pages: oldPages }, 0, unchanged || Infinity);
  }

  function fits({ data, pages }: Paged, answer: unknown): boolean {
    const list = listIn(slot, data);
    const page = listIn(slot, answer) ?? [];
    if (!list || cursors) return true;
    // An edit may have put another item after the one that the server ended with.
    if (append) return after === undefined || follows([...list, pages.at(-1)!.last], page, after);
    const held = listIn(slot, old.data);
    const fetched = portsOf(draft).withoutEdited?.(draft, stampOf(entry, 'data'), held) ?? held;
    return follows(list, page, oldPages[pages.length - 1]?.last, fetched);
  }

  for (const [index, answer] of answers.entries()) {
    if (joined && !fits(joined, answer)) {
      draft.dropsInput = true;
      break;
    }
    const data = joined ? joinPages(draft, slot, joined.data, answer, backward) : answer;
    const place = cursors && { next: cursors[index], ...starts?.[index] };
    const page = {
      // An answer may end with a row that an earlier page has. Only `follows` needs to know of that.
      ...toPage(slot, data, cursors ? data : answer),
      ...(copyJson(place ?? {}, { subject: 'paging', path: ['page'] }) as object),
    };
    const { pages = [] } = joined ?? {};
    if (joined && backward) {
      const length = page.length - (listIn(slot, joined.data)?.length ?? 0);
      const last = listIn(slot, data)?.[length - 1] ?? null;
      joined = { data, pages: [{ ...page, last, length }, ...shiftPages(pages, length)] };
    } else joined = { data, pages: [...pages, page] };
  }

  const { data, pages } = joined!;
  // A row that left while these pages were on their way may have shifted them.
  const passed = cursors && !payload.keyset && pages.length > 1 && pages.at(backward ? -1 : -2);
  // The new page may bring that row back, further down.
  const held = listIn(slot, append && !backward ? old.data : data);
  if (passed && hasLostRows(held, passed, (key) => peekEntry(draft, key)))
    draft.marked.add(entry.key);

  const from = backward ? 0 : Math.max(0, pages.length - maxPages);
  const cut = pages.length > maxPages && pages[(from || maxPages) - 1]!;
  draft.dropsInput ||= !!cut;
  // The cursor that leads back to a dropped page knows nothing of rows that have moved across its end.
  if (cut && !isEqual(listIn(slot, data)?.[cut.length - 1] ?? null, cut.last))
    draft.marked.add(entry.key);
  return slicePages(slot, joined!, from, from + maxPages);
}
