import type { QueueItem } from './item';

/**
 * The lanes of one write. It goes when no earlier write is in a lane that it `holds`, and none
 * holds a lane that it `shares`. So the writes that mention an id wait for its create, but not for
 * each other.
 */
export interface Claims {
  holds: Set<string>;
  shares: Set<string>;
}

export interface Lanes {
  /** Sets the lanes of a write. Without any it leaves them all. */
  place(item: QueueItem, claims?: Claims): void;
  isFree(item: QueueItem): boolean;
  /** The earliest write that holds a lane. */
  holderOf(lane: string): QueueItem | undefined;
  /** All the writes in these lanes, in order. */
  membersOf(lanes: string[]): QueueItem[];
  /** The writes that may have become free. Whoever looks at one takes it out. */
  woken: Set<QueueItem>;
}

const byRank = (a: QueueItem, b: QueueItem) => a.rank - b.rank;

/** Writes by lane. They nearly always join in order of rank, so a lane is seldom sorted. */
function createIndex() {
  const lanes = new Map<string, { items: Set<QueueItem>; top: number; isSorted: boolean }>();
  return {
    add(name: string, item: QueueItem) {
      const lane = lanes.get(name) ?? { items: new Set(), top: item.rank, isSorted: true };
      lanes.set(name, lane);
      lane.items.add(item);
      if (item.rank < lane.top) lane.isSorted = false;
      else lane.top = item.rank;
    },

    delete(name: string, item: QueueItem) {
      const { items } = lanes.get(name)!;
      items.delete(item);
      if (items.size === 0) lanes.delete(name);
    },

    all: (name: string): Iterable<QueueItem> => lanes.get(name)?.items ?? [],

    first(name: string): QueueItem | undefined {
      const lane = lanes.get(name);
      if (lane?.isSorted === false) {
        lane.items = new Set([...lane.items].sort(byRank));
        lane.isSorted = true;
      }
      return lane?.items.values().next().value;
    },
  };
}

export function createLanes(): Lanes {
  const indexes = { holds: createIndex(), shares: createIndex() };
  const { holds, shares } = indexes;
  const placed = new Map<QueueItem, Claims>();
  const woken = new Set<QueueItem>();

  function place(item: QueueItem, claims?: Claims) {
    const before = placed.get(item);
    for (const how of ['holds', 'shares'] as const) {
      for (const lane of claims?.[how] ?? []) {
        if (!before?.[how].has(lane)) indexes[how].add(lane, item);
      }
      for (const lane of before?.[how] ?? []) {
        if (claims?.[how].has(lane)) continue;
        indexes[how].delete(lane, item);
        const next = holds.first(lane);
        if (next) woken.add(next);
        if (how === 'holds') for (const other of shares.all(lane)) woken.add(other);
      }
    }
    if (claims) {
      placed.set(item, claims);
      woken.add(item);
    } else placed.delete(item);
  }

  function isFree(item: QueueItem): boolean {
    const claims = placed.get(item);
    const isAhead = (other?: QueueItem) => !!other && other.rank < item.rank;
    return (
      !!claims &&
      ![...claims.holds].some(
        (lane) => isAhead(holds.first(lane)) || isAhead(shares.first(lane)),
      ) &&
      ![...claims.shares].some((lane) => isAhead(holds.first(lane)))
    );
  }

  const membersOf = (lanes: string[]) =>
    [...new Set(lanes.flatMap((lane) => [...holds.all(lane), ...shares.all(lane)]))].sort(byRank);

  return { place, isFree, holderOf: holds.first, membersOf, woken };
}
