import { isEqual } from '../common/equality';
import { getOwn, setOwn, type Fields } from '../common/json';
import {
  cacheAction,
  claim,
  fillGaps,
  finishAction,
  idOfKey,
  INITIAL,
  isResultKey,
  knownAsOf,
  mergeRow,
  REMOVE,
  revive,
  stampOf,
  typeOfKey,
  visit,
  writeActions,
  type Draft,
} from '../plugin';
import { isPieced, type News, type RecordNews, type TabStamp } from './news';

export const TAKE = 'strata/fromTab';

/** News, less what this tab knows better. */
export interface Taken extends Omit<News, 'began'> {
  from?: string;
  /** A list that arrived after this order may count the writes already. */
  sent?: number;
}

/** Writes another tab's news as confirmed data, as a push would. */
export function take(draft: Draft, { records, removed, marks, from, sent, source }: Taken): void {
  // A field keeps a stamp that has the same order and time, so each message takes an order of its own.
  const order = draft.base.tick + 2;
  const stamp: TabStamp = {
    order,
    at: draft.stamp.at,
    ...(from && { from }),
    ...(source && { source }),
  };
  draft.base = { ...draft.base, tick: order };
  draft.notes.isLocal = true;
  draft.dropsInput = true;
  draft.stamp = stamp;

  for (const record of records) takeEdits(draft, record);
  for (const record of records) if (!isResultKey(record.key)) takeRow(draft, record, stamp);
  draft.stamp = stamp;
  finishAction(draft);
  for (const key of removed) {
    const ids = { [typeOfKey(key)]: idOfKey(key) };
    writeActions(draft, cacheAction(draft.definition, REMOVE, { ids }));
  }
  for (const key of marks) draft.marked.add(key);
  if (sent !== undefined) draft.stamp = { ...stamp, sent };
}

/** An edit is not made again, so nothing can count twice. Its outcome replaces an equal copy. */
function takeEdits(draft: Draft, { key, edited, was, mirrored }: RecordNews): void {
  const target = visit(draft, key);
  const entry = target.item;
  const own = (field: string) => getOwn(entry?.row ?? {}, field) ?? null;
  const fields = Object.keys(edited);
  const isAs = (other: Fields) => fields.every((it) => isEqual(own(it), getOwn(other, it) ?? null));
  if (!entry?.row || fields.length === 0) return;
  // The answer that is on its way may be older than the edit.
  if (isResultKey(key) && entry.row.loading !== undefined) draft.marked.add(key);

  const isUnknown = fields.some((field) => edited[field] === null && getOwn(was, field) == null);
  if (fields.every((field) => own(field) === null) || isAs(edited)) return;
  if (!isAs(was) || (isUnknown && !isResultKey(key))) {
    if (fields.some((field) => !mirrored.includes(field))) draft.marked.add(key);
    return;
  }
  const [row, fieldStamps] = [{ ...entry.row }, { ...entry.fieldStamps }];
  for (const field of fields) {
    if (isEqual(own(field), edited[field])) continue;
    setOwn(row, field, edited[field]);
    const held = stampOf(entry, field);
    // It outranks the answers that are on their way, but is no fresher than it was.
    if (held.order !== INITIAL)
      setOwn(fieldStamps, field, { ...draft.stamp, at: held.at, sent: knownAsOf(held) });
  }
  target.item = { ...entry, row, fieldStamps };
}

function takeRow(draft: Draft, { key, stated, rest, isNew }: RecordNews, stamp: TabStamp): void {
  const { definition } = draft;
  const type = definition.requireType(typeOfKey(key), 'a tab');
  const target = visit(draft, key);
  const entry = target.item;
  const fields = { ...stated };
  const gaps = { ...rest };
  draft.stamp = stamp;

  if (entry?.row) {
    for (const field in rest) if (isPieced(definition, key, rest, field)) delete gaps[field];
    for (const field in { ...rest, ...stated }) {
      if (!isPieced(definition, key, entry.row, field)) continue;
      if (Object.hasOwn(stated, field)) draft.marked.add(key);
      delete fields[field];
      delete gaps[field];
    }
    // An invalidation here may tell of a change that followed the write.
    const known = Object.keys(fields).map((field) => knownAsOf(stampOf(entry, field)));
    draft.stamp = { ...stamp, sent: Math.min(stamp.order, ...known) } as TabStamp;
  }
  if (Object.keys(fields).length > 0) {
    // Lists add to their totals only for a row that is known not to have existed.
    if (isNew && !entry) target.before = { key, row: null, stamp };
    revive(draft, target);
    claim(draft, key);
    mergeRow(draft, type, target, fields);
  }
  if (Object.keys(gaps).length > 0) fillGaps(draft, type, target, gaps);
}
