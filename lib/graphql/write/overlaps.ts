import { isObject } from '../../common/json';
import { outranks, stampOf, type Draft, type Entry, type Stamp } from '../../plugin';
import { backKey, frontKey } from '../paging/page';
import type { Nested } from './patch';

// An answer that overlaps a write may or may not include it. Whichever of the two ends last sees to the doubt.

/** Whether an answer came while the write that this draft confirms was on its way. */
export const cameMeanwhile = ({ stamp }: Draft, { arrived = -1 }: Stamp): boolean =>
  arrived > (stamp.sent ?? Infinity);

const hasOffsets = (value: unknown): boolean =>
  isObject(value) && (value.byOffset === true || Object.values(value).some(hasOffsets));

/** Whether this write may have shifted the rows under a page that was asked for by offset. */
export const mayHaveShifted = (draft: Draft, entry: Entry | undefined): boolean =>
  Object.entries(entry?.row ?? {}).some(
    ([field, value]) => cameMeanwhile(draft, stampOf(entry!, field)) && hasOffsets(value),
  );

/** Whether a list was edited after the request for this part of it began. */
export const wasEditedSince = (draft: Draft, entry: Entry, { key, page }: Nested): boolean =>
  (page ? [frontKey(page.list), backKey(page.list)] : [key]).some((field) =>
    stampOf(entry, field).edits?.some((edit) => outranks(edit, draft)),
  );
