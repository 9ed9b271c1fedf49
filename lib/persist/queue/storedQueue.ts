import { cut, PIECE, range, sizeText } from '../storage/cells';
import type { ScopedStorage } from '../storage/storage';
import type { Encoded } from './encodeWrite';
import { PIECE_MARK, queueName, cellName, cellText, type QueueContents } from './queueItems';

/** One queue in storage, as its owner changes it. Each step is one that a crash may follow. */
export interface StoredQueue {
  id: string;
  has(write: string): boolean;
  isEmpty(): boolean;
  isOldFormat(): boolean;
  /** A write that is there already keeps its rank. */
  put(write: string, rank: number, encoded: Encoded): Promise<void>;
  remove(write: string): Promise<void>;
  /** Frees the cells that nothing needs. A head of format 1 goes too, with all that was not `put`. */
  tidy(): Promise<void>;
  /** Removes all that this tab knows of, though the head may have gone. */
  erase(): Promise<void>;
}

export function createStoredQueue(
  storage: ScopedStorage,
  id: string,
  contents: Omit<QueueContents, 'writes'> = { size: 0, places: new Map(), leftovers: [] },
): StoredQueue {
  let { size, isOldFormat } = contents;
  const { places, kept = [] } = contents;
  const leftovers = new Set(contents.leftovers);
  const used = new Set([...places.values()].flatMap(({ cell, pieces }) => [cell, ...pieces]));
  const free = range(size)
    .filter((cell) => !used.has(cell) && !leftovers.has(cell) && !kept.includes(cell))
    .reverse();

  async function removeLeftovers() {
    for (const cell of leftovers) {
      await storage.remove(cellName(id, cell));
      leftovers.delete(cell);
      free.push(cell);
    }
  }

  /** A cell counts as left over until the write that it was taken for is stored. */
  async function takeCell() {
    if (free.length === 0) {
      const grown = Math.max(8, size * 2);
      await storage.set(queueName(id), sizeText(grown));
      for (let cell = grown - 1; cell >= size; cell--) free.push(cell);
      size = grown;
    }
    const cell = free.pop()!;
    leftovers.add(cell);
    return cell;
  }

  async function writePieces(json: string) {
    const cells: number[] = [];
    for (const piece of json.length > PIECE ? cut(json) : []) {
      cells.push(await takeCell());
      await storage.set(cellName(id, cells.at(-1)!), PIECE_MARK + piece);
    }
    return cells;
  }

  return {
    id,
    has: (write) => places.has(write),
    isEmpty: () => places.size === 0 && kept.length === 0,
    isOldFormat: () => !!isOldFormat,

    async put(write, rank, encoded) {
      const old = places.get(write);
      const isSame = old?.cell !== undefined && old.json === encoded.json;
      if (isSame && old.attempted === encoded.attempted) return;
      await removeLeftovers();
      const pieces = isSame ? old.pieces : await writePieces(encoded.json);
      const cell = old?.cell ?? (await takeCell());
      const place = { ...encoded, rank: old?.rank ?? rank, cell, pieces };
      await storage.set(cellName(id, cell), cellText(place));
      places.set(write, place);
      for (const piece of old?.pieces ?? []) leftovers.add(piece);
      for (const taken of [cell, ...pieces]) leftovers.delete(taken);
    },

    async remove(write) {
      const { cell, pieces } = places.get(write)!;
      places.delete(write);
      for (const left of cell === undefined ? [] : [cell, ...pieces]) leftovers.add(left);
      await removeLeftovers();
    },

    async erase() {
      for (const { cell, pieces } of places.values())
        for (const left of cell === undefined ? [] : [cell, ...pieces]) leftovers.add(left);
      await removeLeftovers();
      await storage.remove(queueName(id));
    },

    async tidy() {
      await removeLeftovers();
      if (!isOldFormat) return;
      await storage.set(queueName(id), sizeText(size));
      isOldFormat = false;
      for (const [write, { cell }] of places) if (cell === undefined) places.delete(write);
    },
  };
}
