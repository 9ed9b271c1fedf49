import { cut, PIECE, range, sizeText } from '../storage/slots';
import type { ScopedStorage } from '../storage/storage';
import type { Encoded } from './encodeWrite';
import { PIECE_MARK, queueName, slotName, slotText, type QueueContents } from './queueItems';

/** One queue in storage, as its owner changes it. Each step is one that a crash may follow. */
export interface StoredQueue {
  id: string;
  has(write: string): boolean;
  isEmpty(): boolean;
  isOldFormat(): boolean;
  /** A write that is there already keeps its rank. */
  put(write: string, rank: number, encoded: Encoded): Promise<void>;
  remove(write: string): Promise<void>;
  /** Frees the slots that nothing needs. A head of format 1 goes too, with all that was not `put`. */
  tidy(): Promise<void>;
}

export function createStoredQueue(
  storage: ScopedStorage,
  id: string,
  contents: Omit<QueueContents, 'writes'> = { size: 0, places: new Map(), leftovers: [] },
): StoredQueue {
  let { size, isOldFormat } = contents;
  const { places } = contents;
  const leftovers = new Set(contents.leftovers);
  const used = new Set([...places.values()].flatMap(({ slot, pieces }) => [slot, ...pieces]));
  const free = range(size)
    .filter((slot) => !used.has(slot) && !leftovers.has(slot))
    .reverse();

  async function removeLeftovers() {
    for (const slot of leftovers) {
      await storage.remove(slotName(id, slot));
      leftovers.delete(slot);
      free.push(slot);
    }
  }

  /** A slot counts as left over until the write that it was taken for is stored. */
  async function takeSlot() {
    if (free.length === 0) {
      const grown = Math.max(8, size * 2);
      await storage.set(queueName(id), sizeText(grown));
      for (let slot = grown - 1; slot >= size; slot--) free.push(slot);
      size = grown;
    }
    const slot = free.pop()!;
    leftovers.add(slot);
    return slot;
  }

  async function writePieces(json: string) {
    const slots: number[] = [];
    for (const piece of json.length > PIECE ? cut(json) : []) {
      slots.push(await takeSlot());
      await storage.set(slotName(id, slots.at(-1)!), PIECE_MARK + piece);
    }
    return slots;
  }

  return {
    id,
    has: (write) => places.has(write),
    isEmpty: () => places.size === 0,
    isOldFormat: () => !!isOldFormat,

    async put(write, rank, encoded) {
      const old = places.get(write);
      const isSame = old?.slot !== undefined && old.json === encoded.json;
      if (isSame && old.attempted === encoded.attempted) return;
      await removeLeftovers();
      const pieces = isSame ? old.pieces : await writePieces(encoded.json);
      const slot = old?.slot ?? (await takeSlot());
      const place = { ...encoded, rank: old?.rank ?? rank, slot, pieces };
      await storage.set(slotName(id, slot), slotText(place));
      places.set(write, place);
      for (const piece of old?.pieces ?? []) leftovers.add(piece);
      for (const kept of [slot, ...pieces]) leftovers.delete(kept);
    },

    async remove(write) {
      const { slot, pieces } = places.get(write)!;
      places.delete(write);
      for (const left of slot === undefined ? [] : [slot, ...pieces]) leftovers.add(left);
      await removeLeftovers();
    },

    async tidy() {
      await removeLeftovers();
      if (!isOldFormat) return;
      await storage.set(queueName(id), sizeText(size));
      isOldFormat = false;
      for (const [write, { slot }] of places) if (slot === undefined) places.delete(write);
    },
  };
}
