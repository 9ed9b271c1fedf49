import type { Slot } from '../../kernel/definition/layout';
import type { ReceivePayload } from '../../kernel/draft/actionTypes';
import type { Draft } from '../../kernel/draft/draft';
import { copyJson } from '../../kernel/draft/input';
import { portsOf } from '../../kernel/draft/ports';
import { stampOf } from '../../kernel/records/stamps';
import type { Entry, Paged, ResultRow } from '../../kernel/records/state';
import { firstPages, follows, joinPages, listIn, toPage } from './pages';

/** Joins the answers to what stays of the old data, up to the first that may leave a hole. */
export function assemble(
  draft: Draft,
  slot: Slot | undefined,
  entry: Entry & { row: ResultRow },
  answers: unknown[],
  { append, unchanged, cursors, after }: ReceivePayload,
): Paged {
  const { row: old } = entry;
  const oldPages = old.pages ?? [toPage(slot, old.data, old.data)];
  let joined: Paged | undefined;
  if (append || unchanged) {
    joined = firstPages(slot, { data: old.data, pages: oldPages }, unchanged || Infinity);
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
    const data = joined ? joinPages(draft, slot, joined.data, answer) : answer;
    const next = cursors && copyJson(cursors[index], { subject: 'paging', path: ['next'] });
    joined = { data, pages: [...(joined?.pages ?? []), toPage(slot, data, answer, next)] };
  }
  return joined!;
}
