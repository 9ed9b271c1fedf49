import type { Fields } from '../../common/json';
import type { Selection } from '../document/plan';

/**
 * A record that a reading looked at, and what came of it. It is a class since engines would make a
 * literal among the long-lived objects, and then track its links to new ones.
 */
export class Dependency {
  value: Fields | undefined;
  /** The next in its bucket. */
  next: Dependency | undefined;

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
export interface Dependencies {
  size: number;
  buckets: (Dependency | undefined)[];
}

const FEWEST_BUCKETS = 32;
const GROWTH = 8;

const emptyBuckets = (count: number) => new Array<Dependency | undefined>(count).fill(undefined);

export const createDependencies = (): Dependencies => ({
  size: 0,
  buckets: emptyBuckets(FEWEST_BUCKETS),
});

export const bucketOf = ({ buckets }: Dependencies, hash: number): Dependency | undefined =>
  buckets[hash & (buckets.length - 1)];

/** The dependency on a record from the same place of the document, whatever its variables, or with the same signature. */
export function findDependency(
  dependencies: Dependencies,
  key: string,
  hash: number,
  selection?: Selection,
) {
  for (let dependency = bucketOf(dependencies, hash); dependency; dependency = dependency.next)
    if (
      dependency.hash === hash &&
      dependency.key === key &&
      isAlike(dependency.selection, selection)
    )
      return dependency;
  return undefined;
}

const isAlike = (a?: Selection, b?: Selection) =>
  a?.signature ? a.signature === b?.signature : isSamePlace(a, b);

const isSamePlace = (a?: Selection, b?: Selection): boolean =>
  a === b ||
  (a?.type === b?.type &&
    a?.parent?.nodes[0] === b?.parent?.nodes[0] &&
    isSamePlace(a?.parent?.owner, b?.parent?.owner));

export function addDependency(
  dependencies: Dependencies,
  key: string,
  hash: number,
  selection?: Selection,
): Dependency {
  if (++dependencies.size > dependencies.buckets.length) {
    const all = allDependencies(dependencies);
    dependencies.buckets = emptyBuckets(dependencies.buckets.length * GROWTH);
    for (const dependency of all) link(dependencies, dependency);
  }
  const dependency = new Dependency(key, hash, selection);
  link(dependencies, dependency);
  return dependency;
}

function link({ buckets }: Dependencies, dependency: Dependency): void {
  const index = dependency.hash & (buckets.length - 1);
  dependency.next = buckets[index];
  buckets[index] = dependency;
}

export function allDependencies({ buckets }: Dependencies): Dependency[] {
  const all: Dependency[] = [];
  for (let dependency of buckets)
    for (; dependency; dependency = dependency.next) all.push(dependency);
  return all;
}
