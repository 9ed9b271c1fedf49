import { visit, type Draft } from '../../kernel/draft/draft';
import { stampsOf } from '../../kernel/records/stamps';
import type { Entry, Stamp } from '../../kernel/records/state';

export interface RedatePayload {
  /** As they were restored. */
  records: Entry[];
  /** How far the clock that dated them is ahead of this store's, in ms. */
  lead: number;
}

/** Puts right the times that a restore took over from another clock. Values written since keep theirs. */
export function redate(draft: Draft, { records, lead }: RedatePayload): void {
  for (const restored of records) {
    const times = stampsOf(restored).map(({ at }) => at);
    const correct = (stamp: Stamp) =>
      times.includes(stamp.at) ? { ...stamp, at: stamp.at! - lead } : stamp;
    const target = visit(draft, restored.key);
    if (!target.item) continue;
    const { stamp, fieldStamps } = target.item;
    target.item = { ...target.item, stamp: correct(stamp) };
    if (!fieldStamps) continue;
    const stamps = Object.entries(fieldStamps).map(([field, held]) => [field, correct(held)]);
    target.item.fieldStamps = Object.fromEntries(stamps);
  }
}
