import { isEqual } from '../common/equality';
import { getOwn } from '../common/json';
import { diff, lastArrivalOf, lookup, stampOf, stampsOf } from '../plugin';
import type { CacheState, Stamp } from '../plugin';
import type { News, TabStamp } from './news';
import type { Taken } from './take';

/**
 * Knows when this tab learnt each value. Orders mean nothing in another tab, and not every stamp has
 * a time, but all tabs share the machine's clock.
 */
export function createArrivals() {
  const times = new WeakMap<Stamp, number>();
  const timeOf = (stamp: Stamp) => times.get(stamp) ?? -Infinity;

  function note(before: CacheState, state: CacheState, now: number): void {
    diff(before.records, state.records, (_, old, entry) => {
      for (const stamp of entry ? stampsOf(entry) : []) {
        if (times.has(stamp)) continue;
        // A sweep dates a stamp by replacing it.
        const isSame = (it: Stamp) =>
          it === stamp || (it.order === stamp.order && it.at === null && stamp.at !== null);
        const earlier = old && stampsOf(old).find(isSame);
        times.set(stamp, earlier ? timeOf(earlier) : now);
      }
    });
  }

  /**
   * Only the server knows whether a write came before or after what was learnt while it was under
   * way. That goes stale, and meanwhile the later change shows. `isAfter` compares with the news.
   */
  function weigh(state: CacheState, news: News, from: string, isAfter: (time: number) => boolean) {
    const overlaps = (stamp: TabStamp) =>
      stamp.from !== from &&
      (stamp.sent === undefined ? timeOf(stamp) > news.began : timeOf(stamp) >= news.began);
    const marks = new Set(news.marks);

    const records = news.records.flatMap((record) => {
      const { key, was } = record;
      const entry = lookup(state.records, key);
      if (!entry) return record;
      if (!entry.row) return overlaps(entry.stamp) ? [] : record;
      const stated = Object.entries(record.stated).filter(([field, value]) => {
        const [own, stamp] = [getOwn(entry.row!, field), stampOf(entry, field)];
        if (own === undefined || !overlaps(stamp) || isEqual(own, value)) return true;
        marks.add(key);
        const old = getOwn(was, field);
        return isEqual(own, old) || !(isEqual(value, old) || isAfter(timeOf(stamp)));
      });
      return { ...record, stated: Object.fromEntries(stated) };
    });

    const overlapping = (state.lists ?? [])
      .flatMap((key) => lookup(state.records, key) ?? [])
      .filter((list) => stampsOf(list).some(overlaps));
    const sent = Math.min(state.tick, ...overlapping.map((list) => lastArrivalOf(list) - 1));
    return { ...news, records, marks: [...marks], from, sent } satisfies Taken;
  }

  return { note, weigh };
}
