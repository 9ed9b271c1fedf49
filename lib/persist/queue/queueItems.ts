import { isObject, type Fields } from '../../common/json';
import type { StoredWrite } from '../../plugin';
import { hasSize, inBatches, PIECE, range } from '../storage/cells';
import { CELL_FORMAT, FORMAT, isListOf, isUnreadable, parseStored } from '../storage/format';
import type { ScopedStorage } from '../storage/storage';
import { encodeWrite, type Encoded } from './encodeWrite';

// A queue's head says how many cells it has, and each write takes one. A large write names further
// cells, which hold its pieces. In format 1 the head held all the writes.

export const queueName = (id: string): string => `queue:${id}`;

export const cellName = (id: string, cell: number): string => `queue:${id}:${cell}`;

/** Starts each piece, which could otherwise not be told from a damaged write. */
export const PIECE_MARK = '+';

/** A write as storage holds it. One that is still in a head of format 1 has no cell. */
export interface Place extends Encoded {
  /** Orders the writes of one queue. */
  rank: number;
  cell?: number;
  pieces: number[];
}

export interface QueueContents {
  size: number;
  isOldFormat?: boolean;
  writes: StoredWrite[];
  places: Map<string, Place>;
  /** The cells that hold what a crash left behind. */
  leftovers: number[];
}

/** `true` is shorter than `false`, so noting an attempt never needs room that is not there. */
export function cellText({ rank, attempted, json, pieces }: Place): string {
  const body = pieces.length > 0 ? `"pieces":[${pieces}]` : `"write":${json}`;
  return `{"format":${CELL_FORMAT},"rank":${rank},"attempted":${attempted},${body}}`;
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
  const head = parseStored<Head>(text, storage.keyOf(queueName(id)), isHead, CELL_FORMAT);
  // This many cells are enough to migrate into, and follow from the old head for as long as it stays.
  return head.writes
    ? { ...head, size: 2 * (head.writes.length + Math.ceil(text.length / PIECE)) }
    : head;
}

export async function readQueue(storage: ScopedStorage, id: string): Promise<QueueContents> {
  const { size, writes: old } = await readHead(storage, id);
  const texts = await inBatches(range(size), (cell) => storage.get(cellName(id, cell)));
  const filled = range(size).filter((cell) => texts[cell] !== undefined);

  function parseCell(cell: number) {
    const key = storage.keyOf(cellName(id, cell));
    const isCell = ({ rank, write, pieces }: Fields) =>
      typeof rank === 'number' && (Array.isArray(pieces) || (isObject(write) && isWrite(write)));
    type Item = { rank: number; attempted: boolean; write?: StoredWrite; pieces?: number[] };
    const parse = (text: string) => parseStored<Item>(text, key, isCell, CELL_FORMAT);
    const { rank, attempted, write, pieces = [] } = parse(texts[cell]!);
    const json = pieces.map((piece) => texts[piece]?.slice(PIECE_MARK.length)).join('');
    const whole = write ?? parse(cellText({ rank, attempted, json, pieces: [] })).write!;
    return { rank, cell, pieces, write: { ...whole, attempted } };
  }

  const found =
    old?.map((write, rank) => ({ rank, cell: undefined, pieces: [], write })) ??
    filled.filter((cell) => !texts[cell]!.startsWith(PIECE_MARK)).map(parseCell);
  found.sort((a, b) => a.rank - b.rank);
  const places = new Map<string, Place>(
    found.map(({ write, ...place }) => [write.id, { ...place, ...encodeWrite(write) }]),
  );
  const used = new Set([...places.values()].flatMap(({ cell, pieces }) => [cell, ...pieces]));
  const leftovers = filled.filter((cell) => !used.has(cell));
  return { size, isOldFormat: !!old, writes: found.map(({ write }) => write), places, leftovers };
}

export async function removeQueue(storage: ScopedStorage, id: string): Promise<void> {
  const { size } = await readHead(storage, id).catch((error) => {
    if (isUnreadable(error)) return { size: 0 };
    throw error;
  });
  await inBatches(range(size), (cell) => storage.remove(cellName(id, cell)));
  await storage.remove(queueName(id));
}
