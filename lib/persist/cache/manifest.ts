import { isObject, type Fields } from '../../common/json';
import { FORMAT, parseStored, CELL_FORMAT } from '../storage/format';
import { range } from '../storage/cells';
import type { ScopedStorage } from '../storage/storage';

export const MANIFEST = 'cache';

export type Cell = number | string;

/** A part's checksum, and then the cells of its pieces. */
export type Place = [sum: string, ...cells: Cell[]];

export interface Manifest {
  format: number;
  /** The app's own version of its data. */
  version: string;
  /** Whose data it is. */
  account?: string;
  at: number;
  parts: (Place | null)[];
  /** The keys that were in use. Since format 2 the parts tell. */
  held?: string[];
  /** The cells of damaged parts, which stay as they are. */
  kept?: Cell[];
}

/** In format 1 each of 32 parts had two places, its sides. They serve as cells until rewritten. */
export const sides = (): Cell[] => range(32).flatMap((index) => [`${index}a`, `${index}b`]);

const isSided = (place: unknown) => isObject(place) && (place.side === 'a' || place.side === 'b');

const isManifest = ({ format, at, held = [], kept = [], parts }: Fields) =>
  typeof at === 'number' &&
  Array.isArray(held) &&
  Array.isArray(kept) &&
  held.every((key) => typeof key === 'string') &&
  Array.isArray(parts) &&
  parts.length > 0 &&
  parts.every((place) => place === null || (format === FORMAT ? isSided : Array.isArray)(place));

export function parseManifest(storage: ScopedStorage, text: string): Manifest {
  const manifest = parseStored<Manifest>(text, storage.keyOf(MANIFEST), isManifest, CELL_FORMAT);
  if (manifest.format !== FORMAT) return manifest;
  const sided = manifest.parts as unknown as ({ side: string; sum: string } | null)[];
  return { ...manifest, parts: sided.map((it, index) => it && [it.sum, index + it.side]) };
}

export const cellsOf = (parts: Manifest['parts']): Cell[] =>
  parts.flatMap((place) => place?.slice(1) ?? []);
