import { isContents, type Snapshot } from '../snapshot/snapshot';
import { isTooBig, parseStored, SLOT_FORMAT } from '../storage/format';
import { checksum, cut, hasSize, inBatches, range, sizeText } from '../storage/slots';
import type { ScopedStorage } from '../storage/storage';
import {
  MANIFEST,
  parseManifest,
  sides,
  slotsOf,
  type Manifest,
  type Place,
  type Slot,
} from './manifest';
import { joinParts, type Part } from './parts';

// A save fills idle slots and then replaces the manifest, so a crash at any point leaves one whole
// cache.

const SIZE = 'slots';
const GROWTH = 64;

const nameOf = (slot: Slot) => `cache:${slot}`;

/** Gives undefined unless all the parts are those of the manifest. `read` keeps them, by checksum. */
async function readParts(
  storage: ScopedStorage,
  manifest: Manifest,
  read: Map<string, Part>,
): Promise<Snapshot | undefined> {
  async function readPart([sum, ...slots]: Place) {
    if (read.has(sum)) return read.get(sum);
    const pieces = await Promise.all(slots.map((slot) => storage.get(nameOf(slot))));
    if (pieces.includes(undefined)) return undefined;
    const text = pieces.join('');
    const part = parseStored<Part>(text, storage.keyOf(nameOf(slots[0]!)), isContents);
    return read.set(checksum(text), part).get(sum);
  }

  try {
    const parts = await inBatches(
      manifest.parts.filter((place) => !!place),
      readPart,
    );
    return parts.every((part) => !!part) ? joinParts(parts, manifest.at, manifest.held) : undefined;
  } catch (error) {
    if (isTooBig(error)) return undefined;
    throw error;
  }
}

/**
 * Reads the cache whose manifest is `text`, or a later one. It takes no lock, which a frozen tab
 * might hold. A cache that is torn has no snapshot.
 */
export async function readCache(
  storage: ScopedStorage,
  text: string | undefined,
  read = new Map<string, Part>(),
): Promise<{ text: string; manifest: Manifest; snapshot?: Snapshot } | undefined> {
  if (text === undefined) return undefined;
  const manifest = parseManifest(storage, text);
  const reading = readParts(storage, manifest, read);
  if (!(await reading.catch(() => undefined))) {
    // Another tab's save may have reused the slots meanwhile.
    const latest = await storage.get(MANIFEST);
    if (latest !== text) return readCache(storage, latest, read);
  }
  return { text, manifest, snapshot: await reading };
}

async function readSize(storage: ScopedStorage): Promise<number> {
  const text = (await storage.get(SIZE)) ?? sizeText(0);
  try {
    return parseStored<{ size: number }>(text, SIZE, hasSize, SLOT_FORMAT).size;
  } catch {
    return 0;
  }
}

/** Writes the parts that differ from `before` to idle slots, and says where all now are. */
export async function writeParts(
  storage: ScopedStorage,
  before: Manifest['parts'],
  indexes: number[],
  textOf: (index: number) => string | undefined,
): Promise<Map<number, Place | null>> {
  const busy = new Set(slotsOf(before));
  const places = new Map<number, Place | null>();
  let next = 0;
  let size = await readSize(storage);
  let grown: Promise<unknown> | undefined;

  async function writePiece(piece: string) {
    while (busy.has(next)) next++;
    const slot = next++;
    if (slot >= size) {
      const text = sizeText((size = slot + GROWTH));
      grown = Promise.resolve(grown).then(() => storage.set(SIZE, text));
    }
    await grown;
    await storage.set(nameOf(slot), piece);
    return slot;
  }

  await inBatches(indexes, async (index) => {
    const text = textOf(index);
    if (!text) return places.set(index, null);
    const sum = checksum(text);
    if (sum === before[index]?.[0]) return;
    places.set(index, [sum, ...(await inBatches(cut(text), writePiece))]);
  });
  return places;
}

export const removeSlots = (storage: ScopedStorage, slots: Slot[]): Promise<unknown> =>
  inBatches(slots.map(nameOf), storage.remove);

export async function removeAll(storage: ScopedStorage): Promise<void> {
  await storage.remove(MANIFEST);
  await removeSlots(storage, [...sides(), ...range(await readSize(storage))]);
  await storage.remove(SIZE);
}
