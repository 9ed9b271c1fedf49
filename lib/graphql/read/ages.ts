import { stampOf } from '../../entities/records/stamps';
import type { CacheState, Entry } from '../../entities/records/state';
import { lookup } from '../../entities/records/table';
import { EARLIEST, fieldDeadline } from '../../ttl/freshness';
import type { Field, Selection } from '../document/plan';
import { possibleTypes, type Model } from '../model';
import type { Reading } from './reading';

/** Whether any of `keys`, each a record's or a type's, was invalidated after `order`. */
export const isMarked = (state: CacheState, keys: readonly string[], order: number): boolean =>
  state.lastMark > order && keys.some((key) => (lookup(state.marks, key)?.order ?? -1) > order);

/** Notes when the fields that a selection shows of an entity go stale. */
export function noteAges(reading: Reading, selection: Selection, entry: Entry): void {
  const { state, options, plan } = reading;
  const { stamp, fieldStamps } = entry;
  if (state.lastMark < 0 && plan.model.definition.lifetimes.length === 0) return;

  // Most entities were written in one piece, and are fresh.
  if (
    !fieldStamps &&
    state.lastMark <= stamp.order &&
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

export function noteAge(reading: Reading, field: Field, entry: Entry, key: string): void {
  const { state, plan } = reading;
  const { since = EARLIEST, now = -Infinity } = reading.options;
  const { type } = field.owner;
  const { order } = stampOf(entry, key);
  const held = state.lastMark > order && !field.isLeaf ? typesHeld(plan.model, field) : [];
  const deadlineSince = (stamp: typeof since) =>
    isMarked(state, held, Math.max(order, stamp.order))
      ? -Infinity
      : fieldDeadline(state, type, entry, key, stamp);

  let deadline = deadlineSince(EARLIEST);
  if (deadline <= now) reading.stale.add(field);
  // If the last request asked for this field and did not renew it, asking at once would loop.
  if (deadline <= (since.at ?? Infinity)) deadline = deadlineSince(since);
  reading.deadline = Math.min(reading.deadline, deadline);
  if (deadline === -Infinity || type.ttlOf(key, entry.row!) > 0)
    reading.due = Math.min(reading.due, deadline);
}

/** When a type is invalidated, any list of it may have gained or lost members. */
function typesHeld(model: Model, { type }: Field): string[] {
  const inner = (owner: string, name: string) => model.schema.field(owner, name)?.type.name ?? '';
  const names = [type.name, inner(type.name, 'nodes'), inner(inner(type.name, 'edges'), 'node')];
  return names.flatMap((name) => possibleTypes(model, name));
}
