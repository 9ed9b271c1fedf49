import type { Definition } from '../../kernel/definition/definition';
import { holdersAt } from '../../kernel/definition/holders';
import { weakMemo } from '../../kernel/definition/runtime';
import { isResultKey, typeOfKey } from '../../kernel/records/keys';
import { stampsOf } from '../../kernel/records/stamps';
import type { CacheState, Entry, ResultRow } from '../../kernel/records/state';
import { diff, type Table } from '../../kernel/records/table';

/**
 * An index of the confirmed records, which spares a sweep from walking them. It is only a memo: it
 * follows from the state alone, and moves to any state by comparing tables.
 */
export interface Ledger {
  readonly definition: Definition;
  records: Table<Entry>;
  /** How many records may go stale at each time. */
  readonly deadlines: Map<number, number>;
  /** The records with a write that carried no time. */
  readonly untimed: Set<string>;
  /** The results with a request in flight, and its order. */
  readonly loading: Map<string, number>;
  /** No record is dated later than this. */
  latest: number;
  next: { after: number; deadline: number } | undefined;
}

export function ledgerAt(definition: Definition, state: CacheState): Ledger {
  const ledgers = weakMemo<object, Ledger>(definition, 'deadlines');
  let known = ledgers.get(state.origin);
  if (!known) {
    const maps = { deadlines: new Map(), loading: new Map() };
    const times = { untimed: new Set<string>(), latest: -Infinity, next: undefined };
    ledgers.set(state.origin, (known = { definition, records: [], ...maps, ...times }));
  }
  const ledger = known;
  if (ledger.records === state.records) return ledger;

  // Kept in step, the holders cost no sweep more than what has changed since the last.
  holdersAt(definition, state);
  diff(ledger.records, state.records, (key, before, after) => {
    if (before) countDeadlines(ledger, before, -1);
    if (after) countDeadlines(ledger, after, 1);
    if (isResultKey(key)) noteLoading(ledger, key, after?.row?.loading as ResultRow['loading']);
  });
  ledger.records = state.records;
  return ledger;
}

function noteLoading({ loading }: Ledger, key: string, order: number | undefined): void {
  if (order === undefined) loading.delete(key);
  else loading.set(key, order);
}

function countDeadlines(ledger: Ledger, entry: Entry, step: 1 | -1): void {
  const lifetimes = lifetimesOf(ledger.definition, entry);
  for (const { at } of stampsOf(entry)) {
    if (at !== null) {
      if (step > 0) ledger.latest = Math.max(ledger.latest, at);
      for (const ttl of lifetimes) countDeadline(ledger, at + ttl, step);
    } else if (step > 0) ledger.untimed.add(entry.key);
    else ledger.untimed.delete(entry.key);
  }
}

function countDeadline(ledger: Ledger, time: number, step: number): void {
  const { deadlines, next } = ledger;
  const total = (deadlines.get(time) ?? 0) + step;
  if (total === 0) deadlines.delete(time);
  else deadlines.set(time, total);
  if (!next || time <= next.after || time > next.deadline) return;
  if (total === 0) ledger.next = undefined;
  else next.deadline = time;
}

function lifetimesOf(definition: Definition, { key, row }: Entry): readonly number[] {
  if (!row) return [];
  if (!isResultKey(key)) return definition.findType(typeOfKey(key))?.lifetimesOf(row) ?? [];
  const { ttl } = row as ResultRow;
  return ttl === undefined ? definition.lifetimes : [ttl, ...definition.lifetimes];
}

/** The first time after `after` at which anything may go stale. */
export function nextDeadline(ledger: Ledger, after: number): number {
  if (ledger.next?.after !== after) {
    let deadline = Infinity;
    for (const time of ledger.deadlines.keys())
      if (time > after && time < deadline) deadline = time;
    ledger.next = { after, deadline };
  }
  return ledger.next.deadline;
}
