import type { Fields } from '../../common/json';
import { EARLIEST, isMarked, knownAsOf, stampOf, type Entry } from '../../plugin';
import type { Field, Selection } from '../document/plan';
import { deadlineOf } from '../write/deadline';
import { cameTogether, DOUBTED, isDoubted, TOGETHER } from '../write/embedded';
import { countsIn } from './countsIn';
import { hasFailed, type Reading } from './reading';

/** Notes when the fields that a selection shows of an entity go stale. */
export function noteAges(reading: Reading, selection: Selection, entry: Entry): void {
  const { state, options, plan } = reading;
  const { stamp, fieldStamps } = entry;
  const isUsual = options.ttl === undefined;
  if (isUsual && state.lastMark < 0 && plan.model.definition.lifetimes.length === 0) return;

  // Most entities were written in one piece, and are fresh.
  if (
    isUsual &&
    !fieldStamps &&
    state.lastMark <= knownAsOf(stamp) &&
    !plan.model.ttlFieldName &&
    selection.ttl > 0
  ) {
    const deadline = (stamp.at ?? Infinity) + selection.ttl;
    if (deadline > (options.now ?? -Infinity) && deadline > (options.since?.at ?? -Infinity)) {
      reading.deadline = Math.min(reading.deadline, deadline);
      reading.due = Math.min(reading.due, deadline);
      return;
    }
  }
  for (const field of selection.shown) {
    const isStored =
      !field.page && !field.local && !field.waits && Object.hasOwn(entry.row!, field.key);
    if (isStored && !selection.type.fixedFields!.includes(field.key))
      noteAge(reading, field, entry, field.key);
  }
}

/** Notes which fields of an embedded object are stale. Returns whether they come from several answers. */
export function noteDoubts(reading: Reading, { shown }: Selection, source: Fields): boolean {
  if (!source[DOUBTED] && !source[TOGETHER]) return false;
  const parts = shown.filter(({ page, local, waits }) => !page && !local && !waits);
  const isMixed = !cameTogether(
    source,
    parts.map(({ key }) => key),
  );
  for (const field of parts) {
    if (isMixed || isDoubted(source, field.isNodes ? 'edges' : field.key))
      noteDoubt(reading, field);
  }
  return isMixed;
}

export function noteDoubt(reading: Reading, field: Field): void {
  reading.stale.add(field);
  reading.isDoubtful = true;
}

export function noteAge(reading: Reading, field: Field, entry: Entry, key: string): void {
  const { state, plan } = reading;
  const { since = EARLIEST, now = -Infinity, began = Infinity, ttl } = reading.options;
  const { type } = field.owner;
  const deadlineSince = (stamp: typeof since) =>
    deadlineOf(plan.model, state, type, entry, key, stamp, ttl);

  let deadline = deadlineSince(EARLIEST);
  const { order } = stampOf(entry, key);
  const isJustFetched = order >= began;
  if (deadline <= (isJustFetched ? -Infinity : now) && !hasFailed(reading, entry))
    reading.stale.add(field);
  if (state.lastMark > order && !field.isLeaf) noteCounts(reading, field, entry, order);
  // If the last request asked for this field and did not renew it, asking at once would loop.
  if (deadline <= (since.at ?? Infinity)) deadline = deadlineSince(since);
  reading.deadline = Math.min(reading.deadline, deadline);
  if (deadline === -Infinity || type.ttlOf(key, entry.row!, ttl) > 0)
    reading.due = Math.min(reading.due, deadline);
}

/** Counts go stale apart from their rows, so that one page renews them. */
function noteCounts(reading: Reading, holder: Field, entry: Entry, order: number): void {
  for (const { field, marks } of countsIn(reading.plan.model, holder))
    noteMarks(reading, field, marks, entry, order);
}

/** Makes a field stale if one of `marks` is later than `order`. */
export function noteMarks(
  reading: Reading,
  field: Field,
  marks: string[],
  entry: Entry,
  order: number,
): void {
  const { state, options } = reading;
  if (!isMarked(state, marks, order)) return;
  if (!hasFailed(reading, entry)) reading.stale.add(field);
  if (isMarked(state, marks, knownAsOf(options.since ?? EARLIEST)))
    reading.deadline = reading.due = -Infinity;
}
