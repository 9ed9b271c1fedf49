import { isObject, type Fields } from '../../common/json';
import type { StoredWrite } from '../../transport/writes/write';
import { FORMAT, isListOf, isUnreadable, parseStored, SLOT_FORMAT } from '../storage/format';
import { hasSize, inBatches, PIECE, range } from '../storage/slots';
import type { ScopedStorage } from '../storage/storage';
import { encodeWrite, type Encoded } from './encodeWrite';

// A queue's head says how many slots it has, and each write takes one. A large write names further
// slots, which hold its pieces. In format 1 the head held all the writes.

export const queueName = (id: string): string => `queue:${id}`;

export const slotName = (id: string, slot: number): string => `queue:${id}:${slot}`;

/** Starts each piece, which could otherwise not be told from a damaged write. */
export const PIECE_MARK = '+';

/** A write as storage holds it. One that is still in a head of format 1 has no slot. */
export interface Place extends Encoded {
  /** Orders the writes of one queue. */
  rank: number;
  slot?: number;
  pieces: number[];
}

export interface QueueContents {
  size: number;
  isOldFormat?: boolean;
  writes: StoredWrite[];
  places: Map<string, Place>;
  /** The slots that hold what a crash left behind. */
  leftovers: number[];
}

/** `true` is shorter than `false`, so noting an attempt never needs room that is not there. */
export function slotText({ rank, attempted, json, pieces }: Place): string {
  const body = pieces.length > 0 ? `"pieces":[${pieces}]` : `"write":${json}`;
  return `{"format":${SLOT_FORMAT},"rank":${rank},"attempted":${attempted},${body}}`;
}

const isWrite = ({ id, action, touches }: Fields) =>
  typeof id === 'string' &&
  isObject(action) &&
  typeof action.type === 'string' &&
  Array.isArray(touches) &&
  touches.every((key) => typeof key === 'string');

const isHead = (head: Fields) =>
  head.format === FORMAT ? isListOf(head.writes, isWrite) : hasSize(head);

async function readHead(storage: ScopedStorage, id: string) {
  const text = await storage.get(queueName(id));
  if (text === undefined) return { size: 0 };
  type Head = { size: number; writes?: StoredWrite[] };
  const head = parseStored<Head>(text, storage.keyOf(queueName(id)), isHead, SLOT_FORMAT);
  // This many slots are enough to migrate into, and follow from the old head for as long as it stays.
  return head.writes
    ? { ...head, size: 2 * (head.writes.length + Math.ceil(text.length / PIECE)) }
    : head;
}

export async function readQueue(storage: ScopedStorage, id: string): Promise<QueueContents> {
  const { size, writes: old } = await readHead(storage, id);
  const texts = await inBatches(range(size), (slot) => storage.get(slotName(id, slot)));
  const filled = range(size).filter((slot) => texts[slot] !== undefined);

  function parseSlot(slot: number) {
    const key = storage.keyOf(slotName(id, slot));
    const isSlot = ({ rank, write, pieces }: Fields) =>
      typeof rank === 'number' && (Array.isArray(pieces) || (isObject(write) && isWrite(write)));
    type Item = { rank: number; attempted: boolean; write?: StoredWrite; pieces?: number[] };
    const parse = (text: string) => parseStored<Item>(text, key, isSlot, SLOT_FORMAT);
    const { rank, attempted, write, pieces = [] } = parse(texts[slot]!);
    const json = pieces.map((piece) => texts[piece]?.slice(PIECE_MARK.length)).join('');
    const whole = write ?? parse(slotText({ rank, attempted, json, pieces: [] })).write!;
    return { rank, slot, pieces, write: { ...whole, attempted } };
  }

  const found =
    old?.map((write, rank) => ({ rank, slot: undefined, pieces: [], write })) ??
    filled.filter((slot) => !texts[slot]!.startsWith(PIECE_MARK)).map(parseSlot);
  found.sort((a, b) => a.rank - b.rank);
  const places = new Map<string, Place>(
    found.map(({ write, ...place }) => [write.id, { ...place, ...encodeWrite(write) }]),
  );
  const used = new Set([...places.values()].flatMap(({ slot, pieces }) => [slot, ...pieces]));
  const leftovers = filled.filter((slot) => !used.has(slot));
  return { size, isOldFormat: !!old, writes: found.map(({ write }) => write), places, leftovers };
}

export async function removeQueue(storage: ScopedStorage, id: string): Promise<void> {
  const { size } = await readHead(storage, id).catch((error) => {
    if (isUnreadable(error)) return { size: 0 };
    throw error;
  });
  await inBatches(range(size), (slot) => storage.remove(slotName(id, slot)));
  await storage.remove(queueName(id));
}
