import type { Queries } from '../api/context';
import { endpointOf, type Api } from '../api/definitions';
import { pagesOf } from './api';
import { compare, isDifference } from './compare';
import { createRecent, isFull } from './limits';
import { comparableFields, inOrder, pairOf, type Notes } from './notes';
import { groupBy, keyOf, rowsIn, type Row } from './places';
import { sizeOf, snapshot } from './snapshot';
import type { Told } from './watchRequests';

type Rows = Map<string, Row[]>;

/** Each entry is compared with every other, so a small one counts for more than it holds. */
const ENTRY_SIZE = 500;

/** Notes where one store's entries disagree, with each other or with a mutation's answer. */
export function watchEntries(api: Api, notes: Notes) {
  const watched = createRecent<{ key: string; rows: Rows; isBrief: boolean }>(
    notes.hits,
    'entries',
  );
  let last: Queries = {};

  function noteAll(one: Rows, other: Rows, isBrief: boolean): void {
    for (const id of (other.size < one.size ? other : one).keys()) {
      for (const a of one.get(id) ?? []) {
        for (const b of other.get(id) ?? []) noteDifferences(notes, ...inOrder(a, b), isBrief);
      }
    }
  }

  function add(key: string, endpoint: string, data: unknown, isBrief: boolean): void {
    const root = notes.places.roots.get(endpoint);
    const pages = snapshot(pagesOf(endpointOf(api, endpoint), data), notes.hits) as unknown[];
    const all = pages.flatMap((page) => rowsIn(root, page));
    // One copy of an author stands for those on all the other rows.
    const distinct = groupBy(all, (row) => `${row.place.serial} ${keyOf(row)}`).values();
    const rows = groupBy(
      Array.from(distinct, ([first]) => first!),
      keyOf,
    );
    if (rows.size === 0) return;

    for (const other of watched.values()) noteAll(other.rows, rows, isBrief);
    watched.set(key, { key, rows, isBrief }, ENTRY_SIZE + sizeOf(pages));
  }

  return {
    /** Compares the entries that have changed. During a mutation, a difference may yet pass. */
    look(queries: Queries, isMutating: boolean): void {
      const before = last;
      last = queries;
      for (const key in before) if (before[key] !== queries[key]) watched.take(key);
      for (const key in queries) {
        const entry = queries[key];
        // One that is being fetched again is about to catch up.
        if (entry === before[key] || !entry?.endpointName || entry.status === 'pending') continue;
        add(key, entry.endpointName, entry.data, isMutating);
      }
    },
    /** Notes what still differs now that the mutations, their recipes and refetches are over. */
    settle(answers: Told[]): void {
      const all = watched.values();
      for (const entry of all) {
        for (const other of entry.isBrief ? all : []) {
          if (other !== entry) noteAll(other.rows, entry.rows, false);
        }
        entry.isBrief = false;
        for (const { rows, isLaterThan } of answers) {
          if (isLaterThan(entry.key)) noteAll(entry.rows, rows, false);
        }
      }
    },
  };
}

function noteDifferences(notes: Notes, a: Row, b: Row, isBrief: boolean): void {
  for (const field of comparableFields(a, b)) {
    const values = [a.object[field], b.object[field]];
    const verdict = compare(values[0], values[1]);
    const pair = isDifference(verdict) && pairOf(notes, a, b);
    if (!pair) continue;
    const { shown } = pair;
    // Excerpts are on every row, and must not crowd out the real differences.
    const key = `${verdict === 'differs' ? '!' : '<'}${a.id}`;
    const count = shown.has(key) ? 0 : [...shown.keys()].filter((it) => it[0] === key[0]).length;
    // Most pairs are of two types that merely share ids, and the report says nothing of those.
    if (isFull(new Set(), 'disagreements', count)) pair.hasMore ||= verdict === 'differs';
    else {
      const fields = shown.get(key) ?? shown.set(key, new Map()).get(key)!;
      if (isBrief && fields.get(field)?.isBrief === false) continue;
      fields.set(field, { id: a.object[a.idField], verdict, values: values.map(preview), isBrief });
    }
  }
}

/** Short, since it is kept for good. */
function preview(value: unknown): unknown {
  if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return value;
  const isPlain = typeof value !== 'object';
  const text = isPlain
    ? String(value)
    : JSON.stringify(value, (_, it) => (typeof it === 'bigint' ? String(it) : it));
  return text.length > 100 ? [...text.slice(0, 100), '…'].join('') : text;
}
