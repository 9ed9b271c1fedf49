import { isEqual } from '../../common/equality';
import { getOwn, setOwn } from '../../common/json';
import { visit, type Draft } from '../../kernel/draft/draft';
import { portsOf } from '../../kernel/draft/ports';
import { TEMP_PREFIX } from '../../kernel/records/aliases';
import { entityKey, isResultKey, typeOfKey } from '../../kernel/records/keys';
import { requestOf } from '../../kernel/records/request';
import { stampOf, stampsOf } from '../../kernel/records/stamps';
import {
  INITIAL,
  type Alias,
  type Entry,
  type Lease,
  type Mark,
  type Stamp,
} from '../../kernel/records/state';
import { lookup, put, update, type Keyed, type Table } from '../../kernel/records/table';
import { hasMorePages, hasSameStart, type RestoringPorts } from './keepPages';

/**
 * Records from another store. Its orders mean nothing here, so each stamp has order 0, which is
 * before every request of this store, or -1 if it was invalidated; a mark at 0 tells them apart.
 * What no answer stated keeps the order `INITIAL`.
 */
export interface RestorePayload {
  records: Entry[];
  leases: Lease[];
  marks: Mark[];
  aliases: Alias[];
  /** The other store edits the same data, so it may have changed a list and not its age. */
  isPeer?: boolean;
  /** Its clock was wrong, so it only supplies what this store lacks. */
  isUndated?: boolean;
}

const timeOf = (time: number | null) => time ?? Infinity;

const lastWritten = (entry: Entry) =>
  Math.max(...stampsOf(entry).map(({ at, order }) => (order === INITIAL ? -Infinity : timeOf(at))));

/** A list is as old as its oldest page, and stale if either copy was. */
const oldest = (a: Stamp, b: Stamp): Stamp => ({
  order: Math.min(a.order, b.order),
  at: timeOf(a.at) < timeOf(b.at) ? a.at : b.at,
});

/** Of two values, the one that arrived later wins. A list keeps the pages that only the other has. */
export function restore(draft: Draft, payload: RestorePayload): void {
  const { base } = draft;
  const { keepPages } = draft.definition.ports as RestoringPorts;

  /** The stamp that a value takes, or undefined if this store's stays as it is. */
  function choose(key: string, mine: Stamp | undefined, theirs: Stamp, isSame: boolean) {
    // Without its order, the value would lose to an older answer that is still on its way.
    const invalidated = () => (mine!.order > 0 && draft.marked.add(key), theirs);
    if (!mine || mine.order === INITIAL) return theirs;
    if (payload.isUndated || theirs.order === INITIAL || timeOf(mine.at) > theirs.at!)
      return undefined;
    if (mine.at === theirs.at) {
      if (!isSame && payload.isPeer) draft.marked.add(key);
      return isSame && theirs.order < 0 && mine.order >= 0 ? invalidated() : undefined;
    }
    return theirs.order < 0 || mine.order < 0 ? invalidated() : { ...theirs, order: mine.order };
  }

  /** Storage may be read just after a snapshot has brought a first page. An answer of our own stands. */
  const takesOlderPages = (mine: Stamp, theirs: Stamp) =>
    payload.isPeer && !payload.isUndated && mine.order === 0 && theirs.at! < timeOf(mine.at);

  function mergeResult(mine: Entry, theirs: Entry): Entry {
    const { key } = mine;
    const [own, other] = [mine.row!, theirs.row!];
    const isSame = isEqual(own.data, other.data);
    const held = own.data === undefined ? undefined : mine.stamp;
    const stamp = choose(key, held, theirs.stamp, isSame);
    const [older, newer] = stamp ? [own, other] : [other, own];

    if (hasMorePages(older, newer) && (stamp || takesOlderPages(mine.stamp, theirs.stamp))) {
      if (!hasSameStart(draft, older, newer)) draft.marked.add(key);
      const row = stamp ? own : { ...other, ...requestOf(own) };
      return { ...mine, row, stamp: oldest(mine.stamp, stamp ?? theirs.stamp) };
    }
    if (!stamp) return mine;
    // A list that was edited here is newer than its age says.
    if (!isSame && mine.fieldStamps?.data) draft.marked.add(key);
    const row = { ...other, ...requestOf(own) };
    return { key, row: isEqual(row, own) ? own : row, stamp };
  }

  function merge(mine: Entry | undefined, theirs: Entry): Entry {
    const { key } = theirs;
    if (!mine?.row || !theirs.row) {
      const theirTime = payload.isUndated ? 0 : lastWritten(theirs);
      if (mine && lastWritten(mine) >= theirTime) return mine;
      // A deletion must outrank the guesses that are pending, or they would bring the entity back.
      return theirs.row ? theirs : { ...theirs, stamp: { ...theirs.stamp, order: base.tick } };
    }
    if (isResultKey(key)) return mergeResult(mine, theirs);

    let { row, fieldStamps } = mine;
    const withMyPages = keepPages?.(row, theirs.row);
    const withTheirPages = payload.isPeer ? keepPages?.(theirs.row, row) : undefined;
    for (const [field, given] of Object.entries(theirs.row)) {
      const old = getOwn(row, field);
      const held = old === undefined ? old : stampOf(mine, field);
      const stated = stampOf(theirs, field);
      const chosen = choose(key, held, stated, isEqual(old, given));
      if (!chosen && !takesOlderPages(held!, stated)) continue;
      const paged = getOwn(chosen ? withMyPages : withTheirPages, field);
      const stamp = paged ? oldest(held!, chosen ?? stated) : chosen;
      if (!stamp) continue;
      setOwn((fieldStamps = { ...fieldStamps }), field, stamp);
      if (!isEqual(old, paged ?? given)) setOwn((row = { ...row }), field, paged ?? given);
    }
    return fieldStamps === mine.fieldStamps ? mine : { ...mine, row, fieldStamps };
  }

  for (const theirs of payload.records) {
    const target = visit(draft, theirs.key);
    target.item = merge(target.item, theirs);
    if (isResultKey(theirs.key) && target.item.row !== target.before?.row)
      draft.received.add(theirs.key);
  }

  if (base.entities > 0) portsOf(draft).checkLinks?.(draft);

  // A guess that was made under a temporary id runs again, now that the real one is known.
  for (const { key, id } of payload.aliases)
    if (String(id).startsWith(TEMP_PREFIX)) visit(draft, entityKey(typeOfKey(key), id));

  const marks = add(base.marks, payload.marks);
  const aliases = add(base.aliases, payload.aliases);
  draft.lastUsed = draft.lastUsed.concat(payload.leases);
  if (marks === base.marks && aliases === base.aliases) return;
  const lastMark = Math.max(base.lastMark, ...payload.marks.map(({ order }) => order));
  draft.base = { ...base, marks, lastMark, aliases };
}

function add<T extends Keyed>(table: Table<T>, items: T[]) {
  return update(table, items.filter(({ key }) => !lookup(table, key)).map(put));
}
