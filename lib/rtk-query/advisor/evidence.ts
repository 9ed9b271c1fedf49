import { getOwn } from '../../common/json';
import { compare, lengthOf } from './compare';
import { createRecent } from './limits';
import { comparableFields, inOrder, pairOf, type Notes } from './notes';
import { keyOf, type Place, type Row } from './places';
import { sizeOf } from './snapshot';

/** A row as one answer gave it. It was true at some time after `tick`. */
interface Sighting extends Row {
  tick: number;
  entry: string;
  size: number;
}

/** What the app's mutations may have done since a tick. */
export interface Edits {
  touched(id: string, since: number): boolean;
  sent(value: unknown, since: number): boolean;
}

/** Compares each answer's rows with the latest that every place gave for the same ids. */
export function createEvidence(notes: Notes, edits: Edits) {
  const seen = createRecent<Map<Place, Sighting>>(notes.hits, 'rows');

  function add(row: Row, entry: string, tick: number): void {
    const others = seen.get(keyOf(row)) ?? new Map<Place, Sighting>();
    const now = { ...row, entry, tick, size: 5 + sizeOf(row.object) };
    const last = others.get(row.place);
    let size = now.size;
    for (const other of others.values()) {
      if (other !== last) size += other.size;
      if (other !== last) weigh(now, other, last);
      else if (other.entry !== entry) weigh(now, other);
    }
    seen.set(keyOf(row), others.set(row.place, now), size);
  }

  function weigh(now: Sighting, other: Sighting, last?: Sighting): void {
    const [a, b] = inOrder(now, other);
    const fields = comparableFields(a, b);
    const pair = fields.length > 0 && pairOf(notes, a, b);
    if (!pair) return;
    const since = Math.min(now.tick, other.tick);

    for (const field of fields) {
      const value = now.object[field];
      // Polling must not count one fact many times.
      const isRepeat = !!last && compare(getOwn(last.object, field), value) === 'same';
      if (isRepeat && other.tick < last.tick) continue;
      const verdict = compare(a.object[field], b.object[field]);
      if (verdict === 'unknown') continue;

      const blank = { same: 0, unlike: 0, agreedLength: 0, trends: {} };
      const evidence = pair.fields.get(field) ?? pair.fields.set(field, blank).get(field)!;
      if (verdict === 'same') {
        if (!isRepeat) evidence.same++;
        // It has caught up with the other place, so it was only out of date.
        if (last && !isRepeat && evidence.unlike > 0) evidence.unlike--;
        evidence.agreedLength = Math.max(evidence.agreedLength, lengthOf(value));
        continue;
      }
      if (edits.sent(value, since)) continue;

      const short = (verdict === 'shorter' ? a : b).object[field];
      const isCut = verdict !== 'differs';
      // A value that has changed since this place last gave it was edited.
      if (!last && !isCut) evidence.unlike++;
      const isMarked = isCut
        ? typeof short === 'string' && /(…|\.\.\.)\]?$/.test(short)
        : typeof value === 'string' && fold(value) === fold(other.object[field]);
      if (!(isCut && isMarked) && edits.touched(now.id, since)) continue;

      const start = { count: 0, firstId: now.id, hasManyIds: false, isCertain: false, length: 0 };
      const trend = (evidence.trends[verdict] ??= start);
      if (!isRepeat) trend.count++;
      trend.hasManyIds ||= trend.firstId !== now.id;
      trend.isCertain ||= isRepeat || (isMarked && (isCut || evidence.same === 0));
      trend.length = Math.max(trend.length, lengthOf(short));
    }
  }

  return { add, clear: seen.clear };
}

const fold = (value: unknown) => typeof value === 'string' && value.trim().toLowerCase();
