import { isContents, type Snapshot } from '../snapshot/snapshot';
import { isTooBig, parseStored, CELL_FORMAT } from '../storage/format';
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

/** Gives undefined unless all the parts are those of the manifest. `read` keeps them, by checksum. */
async function readParts(
  storage: ScopedStorage,
  manifest: Manifest,
  read: Map<string, Part>,
): Promise<Snapshot | undefined> {
  async function readPart([sum, ...cells]: Place) {
    if (read.has(sum)) return read.get(sum);
    const pieces = await Promise.all(cells.map((cell) => storage.get(nameOf(cell))));
    if (pieces.includes(undefined)) return undefined;
    const text = pieces.join('');
    const part = parseStored<Part>(text, storage.keyOf(nameOf(cells[0]!)), isContents);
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
    // Another tab's save may have reused the cells meanwhile.
    const latest = await storage.get(MANIFEST);
    if (latest !== text) return readCache(storage, latest, read);
  }
  return { text, manifest, snapshot: await reading };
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
  before: Manifest['parts'],
  indexes: number[],
  textOf: (index: number) => string | undefined,
): Promise<Map<number, Place | null>> {
  const busy = new Set(cellsOf(before));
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
