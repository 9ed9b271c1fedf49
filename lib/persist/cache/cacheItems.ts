import { isObject, type Fields } from '../../common/json';
import { isContents, type Snapshot } from '../snapshot/snapshot';
import { FORMAT, parseStored } from '../storage/format';
import type { ScopedStorage } from '../storage/storage';
import { checksum, joinParts, PARTS, type Part } from './parts';

// Each part has two places. A save fills the idle ones and then switches the manifest over, so a
// crash at any point leaves one whole cache. The names are few and fixed, so that all of them can
// be removed without listing the storage.

export const MANIFEST = 'cache';

type Side = 'a' | 'b';

export interface Manifest {
  format: typeof FORMAT;
  /** The app's own version of its data. */
  version: string;
  at: number;
  /** The keys of the records that were in use. */
  held: string[];
  parts: ({ side: Side; sum: string } | null)[];
}

const nameOf = (index: number, side: Side) => `cache:${index}${side}`;

const isPlace = (place: unknown) =>
  place === null || (isObject(place) && (place.side === 'a' || place.side === 'b'));

const isManifest = ({ at, held, parts }: Fields) =>
  typeof at === 'number' &&
  Array.isArray(held) &&
  held.every((key) => typeof key === 'string') &&
  Array.isArray(parts) &&
  parts.length === PARTS.length &&
  parts.every(isPlace);

export const parseManifest = (storage: ScopedStorage, text: string): Manifest =>
  parseStored(text, storage.keyOf(MANIFEST), isManifest);

/** Gives undefined unless all the parts are those that the manifest was written for. */
export async function readParts(
  storage: ScopedStorage,
  manifest: Manifest,
): Promise<Snapshot | undefined> {
  const places = manifest.parts.flatMap((place, index) =>
    place ? { name: nameOf(index, place.side), sum: place.sum } : [],
  );
  const parts = await Promise.all(
    places.map(async ({ name, sum }) => {
      const text = await storage.get(name);
      if (text === undefined) return undefined;
      const part = parseStored<Part>(text, storage.keyOf(name), isContents);
      return checksum(text) === sum ? part : undefined;
    }),
  );
  return parts.every((part) => !!part) ? joinParts(parts, manifest.at, manifest.held) : undefined;
}

/** Writes the parts that differ from `before` to their idle places, and says where all now are. */
export async function writeParts(
  storage: ScopedStorage,
  before: Manifest['parts'],
  indexes: number[],
  textOf: (index: number) => string | undefined,
): Promise<Manifest['parts']> {
  const parts = PARTS.map((index) => before[index] ?? null);
  for (const index of indexes) {
    const text = textOf(index);
    const sum = text && checksum(text);
    if (sum === parts[index]?.sum) continue;
    const side = parts[index]?.side === 'a' ? 'b' : 'a';
    parts[index] = sum ? { side, sum } : null;
    if (text) await storage.set(nameOf(index, side), text);
  }
  return parts;
}

export async function removeReplaced(
  storage: ScopedStorage,
  before: Manifest['parts'],
  after: Manifest['parts'],
): Promise<void> {
  const replaced = before.flatMap((place, index) =>
    place && place !== after[index] ? nameOf(index, place.side) : [],
  );
  await Promise.all(replaced.map(storage.remove));
}

export async function removeAll(storage: ScopedStorage): Promise<void> {
  await storage.remove(MANIFEST);
  const names = PARTS.flatMap((index) => [nameOf(index, 'a'), nameOf(index, 'b')]);
  await Promise.all(names.map(storage.remove));
}
