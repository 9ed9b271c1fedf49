import type { Fields } from '../../common/json';
import type { Selection } from '../document/plan';

/**
 * A record that a reading looked at, and what came of it. It is a class since engines would make a
 * literal among the long-lived objects, and then track its links to new ones.
 */
export class Look {
  value: Fields | undefined;
  /** The next in its bucket. */
  next: Look | undefined;

  constructor(
    readonly key: string,
    readonly hash: number,
    /** Undefined where any change of the record counts. */
    readonly selection: Selection | undefined,
  ) {}
}

/**
 * A hash table, on the hash that finds a record in the state. A `Map` would hash each key a second
 * time, which took a quarter of a first read.
 */
export interface Looks {
  size: number;
  buckets: (Look | undefined)[];
}

const FEWEST_BUCKETS = 32;
const GROWTH = 8;

const emptyBuckets = (count: number) => new Array<Look | undefined>(count).fill(undefined);

export const createLooks = (): Looks => ({ size: 0, buckets: emptyBuckets(FEWEST_BUCKETS) });

export const bucketOf = ({ buckets }: Looks, hash: number): Look | undefined =>
  buckets[hash & (buckets.length - 1)];

/** The look at a record from the same place of the document, whatever its variables, or from a twin. */
export function findLook(looks: Looks, key: string, hash: number, selection?: Selection) {
  for (let look = bucketOf(looks, hash); look; look = look.next)
    if (look.hash === hash && look.key === key && isAlike(look.selection, selection)) return look;
  return undefined;
}

const isAlike = (a?: Selection, b?: Selection) =>
  a?.twin ? a.twin === b?.twin : isSamePlace(a, b);

const isSamePlace = (a?: Selection, b?: Selection): boolean =>
  a === b ||
  (a?.type === b?.type &&
    a?.parent?.nodes[0] === b?.parent?.nodes[0] &&
    isSamePlace(a?.parent?.owner, b?.parent?.owner));

export function addLook(looks: Looks, key: string, hash: number, selection?: Selection): Look {
  if (++looks.size > looks.buckets.length) {
    const all = allLooks(looks);
    looks.buckets = emptyBuckets(looks.buckets.length * GROWTH);
    for (const look of all) link(looks, look);
  }
  const look = new Look(key, hash, selection);
  link(looks, look);
  return look;
}

function link({ buckets }: Looks, look: Look): void {
  const index = look.hash & (buckets.length - 1);
  look.next = buckets[index];
  buckets[index] = look;
}

export function allLooks({ buckets }: Looks): Look[] {
  const all: Look[] = [];
  for (let look of buckets) for (; look; look = look.next) all.push(look);
  return all;
}
