import type { Definition } from '../entities/definition/definition';
import { forEachTarget } from '../entities/definition/links';
import { isResultKey, typeOfKey } from '../entities/records/keys';
import type { CacheState, Entry, Lease, ResultRow } from '../entities/records/state';
import { diff, forEach, type Table } from '../entities/records/table';

/**
 * Counts over the confirmed records, which spare a sweep from walking them. It is only a memo: it
 * follows from the state alone, and moves to any state by comparing tables.
 */
export interface Ledger {
  readonly definition: Definition;
  records: Table<Entry>;
  /** How many links point at each key. */
  readonly inbound: Map<string, number>;
  /** How many records may go stale at each time. */
  readonly deadlines: Map<number, number>;
  /** The records with a write that carried no time. */
  readonly untimed: Set<string>;
  next: { after: number; deadline: number } | undefined;
}

const ledgers = new WeakMap<object, Ledger>();

export function ledgerAt(definition: Definition, state: CacheState): Ledger {
  let known = ledgers.get(state.origin);
  if (known?.definition !== definition) {
    const counts = { inbound: new Map(), deadlines: new Map(), untimed: new Set<string>() };
    ledgers.set(state.origin, (known = { definition, records: [], next: undefined, ...counts }));
  }
  const ledger = known;
  if (ledger.records === state.records) return ledger;

  const unlink = (key: string) => count(ledger.inbound, key, -1);
  const link = (key: string) => count(ledger.inbound, key, 1);
  diff(ledger.records, state.records, (_, before, after) => {
    if (before?.row !== after?.row) {
      forEachTarget(definition, before, unlink);
      forEachTarget(definition, after, link);
    }
    if (before) countDeadlines(ledger, before, -1);
    if (after) countDeadlines(ledger, after, 1);
  });
  ledger.records = state.records;
  ledger.next = undefined;
  return ledger;
}

export function count<Key>(counts: Map<Key, number>, key: Key, step: number): void {
  const total = (counts.get(key) ?? 0) + step;
  if (total === 0) counts.delete(key);
  else counts.set(key, total);
}

function countDeadlines(ledger: Ledger, entry: Entry, step: 1 | -1): void {
  const lifetimes = lifetimesOf(ledger.definition, entry);
  for (const { at } of [entry.stamp, ...Object.values(entry.fieldStamps ?? {})]) {
    if (at !== null) for (const ttl of lifetimes) count(ledger.deadlines, at + ttl, step);
    else if (step > 0) ledger.untimed.add(entry.key);
    else ledger.untimed.delete(entry.key);
  }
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

const oldest = new WeakMap<Table<Lease>, number>();

/** When the oldest lease began: -Infinity if one has no time yet, Infinity if there is none. */
export function oldestLease(leases: Table<Lease>): number {
  let time = oldest.get(leases);
  if (time === undefined) {
    let least = Infinity;
    forEach(leases, ({ since }) => (least = Math.min(least, since ?? -Infinity)));
    oldest.set(leases, (time = least));
  }
  return time;
}
