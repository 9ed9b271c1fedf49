import { StrataError } from '../../common/errors';
import { EVERYTHING } from '../../plugin';
import { isContents, type Snapshot } from '../snapshot/snapshot';
import { isDamaged, isTooBig, parseStored, CELL_FORMAT } from '../storage/format';
import { checksum, cut, hasSize, inBatches, range, sizeText } from '../storage/cells';
import type { ScopedStorage } from '../storage/storage';
import {
  MANIFEST,
  parseManifest,
  sides,
  cellsOf,
  type Manifest,
  type Place,
  type Cell,
} from './manifest';
import { joinParts, type Part } from './parts';

// A save fills idle cells and then replaces the manifest, so a crash at any point leaves one whole
// cache.

const SIZE = 'cells';
const GROWTH = 64;

const nameOf = (cell: Cell) => `cache:${cell}`;

interface Found {
  /** It claims no part that could not be read, so the next save writes those afresh. */
  manifest: Manifest;
  snapshot: Snapshot;
  /** Why parts are left out. */
  damage: unknown[];
}

/** Reads those parts that are the manifest's. `read` keeps them, by checksum. */
async function readParts(
  storage: ScopedStorage,
  manifest: Manifest,
  read: Map<string, Part>,
): Promise<Found> {
  const damage: unknown[] = [];
  const kept = [...(manifest.kept ?? [])];

  async function readPart(place: Place | null): Promise<Place | null> {
    if (!place || read.has(place[0])) return place;
    const [sum, ...cells] = place;
    const key = storage.keyOf(nameOf(cells[0]!));
    try {
      const pieces = await Promise.all(cells.map((cell) => storage.get(nameOf(cell))));
      const text = pieces.join('');
      if (!pieces.includes(undefined))
        read.set(checksum(text), parseStored<Part>(text, key, isContents));
    } catch (error) {
      if (isDamaged(error)) return (damage.push(error), kept.push(...cells), null);
      if (!isTooBig(error)) throw error;
    }
    if (read.has(sum)) return place;
    const problem = `"${key}" is missing, changed or from another save, so its records are left out.`;
    damage.push(
      new StrataError('torn-cache', `${problem} Without Web Locks, use one tab at a time.`),
    );
    return ['', ...cells];
  }

  const parts = await inBatches(manifest.parts, readPart);
  const whole = parts.flatMap((place) => (place && read.get(place[0])) ?? []);
  const snapshot = joinParts(whole, manifest.at, manifest.held);
  // A lost part may have held an invalidation of anything.
  if (damage.length > 0) snapshot.marks.push({ key: EVERYTHING, order: Number.MAX_VALUE });
  return { manifest: { ...manifest, parts, ...(kept.length > 0 && { kept }) }, snapshot, damage };
}

/**
 * Reads the cache whose manifest is `text`, or a later one. It takes no lock, which a frozen tab
 * might hold.
 */
export async function readCache(
  storage: ScopedStorage,
  text: string | undefined,
  read = new Map<string, Part>(),
): Promise<(Found & { text: string }) | undefined> {
  if (text === undefined) return undefined;
  const reading = readParts(storage, parseManifest(storage, text), read);
  if ((await reading.catch(() => undefined))?.damage.length !== 0) {
    // Another tab's save may have reused the cells meanwhile.
    const latest = await storage.get(MANIFEST);
    if (latest !== text) return readCache(storage, latest, read);
  }
  return { text, ...(await reading) };
}

async function readSize(storage: ScopedStorage): Promise<number> {
  const text = (await storage.get(SIZE)) ?? sizeText(0);
  try {
    return parseStored<{ size: number }>(text, SIZE, hasSize, CELL_FORMAT).size;
  } catch {
    return 0;
  }
}

/** Writes the parts that differ from `before` to idle cells, and says where all now are. */
export async function writeParts(
  storage: ScopedStorage,
  { parts: before = [], kept = [] }: Partial<Manifest> = {},
  indexes: number[],
  textOf: (index: number) => string | undefined,
): Promise<Map<number, Place | null>> {
  const busy = new Set([...cellsOf(before), ...kept]);
  const places = new Map<number, Place | null>();
  let next = 0;
  let size = await readSize(storage);
  let grown: Promise<unknown> | undefined;

  async function writePiece(piece: string) {
    while (busy.has(next)) next++;
    const cell = next++;
    if (cell >= size) {
      const text = sizeText((size = cell + GROWTH));
      grown = Promise.resolve(grown).then(() => storage.set(SIZE, text));
    }
    await grown;
    await storage.set(nameOf(cell), piece);
    return cell;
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

export const removeCells = (storage: ScopedStorage, cells: Cell[]): Promise<unknown> =>
  inBatches(cells.map(nameOf), storage.remove);

export async function removeAll(storage: ScopedStorage): Promise<void> {
  await storage.remove(MANIFEST);
  await removeCells(storage, [...sides(), ...range(await readSize(storage))]);
  await storage.remove(SIZE);
}
