import { isObject, type Fields } from '../../common/json';
import { FORMAT, parseStored, SLOT_FORMAT } from '../storage/format';
import { range } from '../storage/slots';
import type { ScopedStorage } from '../storage/storage';

export const MANIFEST = 'cache';

export type Slot = number | string;

/** A part's checksum, and then the slots of its pieces. */
export type Place = [sum: string, ...slots: Slot[]];

export interface Manifest {
  format: number;
  /** The app's own version of its data. */
  version: string;
  at: number;
  parts: (Place | null)[];
  /** The keys that were in use. Since format 2 the parts tell. */
  held?: string[];
}

/** In format 1 each of 32 parts had two places, its sides. They serve as slots until rewritten. */
export const sides = (): Slot[] => range(32).flatMap((index) => [`${index}a`, `${index}b`]);

const isSided = (place: unknown) => isObject(place) && (place.side === 'a' || place.side === 'b');

const isManifest = ({ format, at, held = [], parts }: Fields) =>
  typeof at === 'number' &&
  Array.isArray(held) &&
  held.every((key) => typeof key === 'string') &&
  Array.isArray(parts) &&
  parts.length > 0 &&
  parts.every((place) => place === null || (format === FORMAT ? isSided : Array.isArray)(place));

export function parseManifest(storage: ScopedStorage, text: string): Manifest {
  const manifest = parseStored<Manifest>(text, storage.keyOf(MANIFEST), isManifest, SLOT_FORMAT);
  if (manifest.format !== FORMAT) return manifest;
  const sided = manifest.parts as unknown as ({ side: string; sum: string } | null)[];
  return { ...manifest, parts: sided.map((it, index) => it && [it.sum, index + it.side]) };
}

export const slotsOf = (parts: Manifest['parts']): Slot[] =>
  parts.flatMap((place) => place?.slice(1) ?? []);
