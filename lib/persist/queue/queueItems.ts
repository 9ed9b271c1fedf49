import { isObject, type Fields } from '../../common/json';
import type { StoredWrite } from '../../plugin';
import { hasSize, inBatches, PIECE, range } from '../storage/cells';
import {
  CELL_FORMAT,
  FORMAT,
  isDamaged,
  isListOf,
  isUnreadable,
  parseStored,
} from '../storage/format';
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
  /** The errors of the writes that cannot be read. */
  damage?: unknown[];
  /** The cells of those, and the pieces that may be theirs. They stay as they are. */
  kept?: number[];
}

/** `true` is shorter than `false`, so noting an attempt never needs room that is not there. */
export function cellText({ rank, attempted, json, pieces }: Place): string {
  const body =
    pieces.length > 0 ? `"pieces":[${pieces}],"length":${json.length}` : `"write":${json}`;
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
    type Item = {
      rank: number;
      attempted: boolean;
      write?: StoredWrite;
      pieces?: number[];
      length?: number;
    };
    const parse = (text: string) => parseStored<Item>(text, key, isCell, CELL_FORMAT);
    const { rank, attempted, write, pieces = [], length } = parse(texts[cell]!);
    const parts = pieces.map((piece) => texts[piece]?.slice(PIECE_MARK.length));
    const joined = parts.join('');
    // A long text with a gap in it may well be JSON still. Earlier releases noted no length.
    const hasGap = parts.includes(undefined) || joined.length !== (length ?? joined.length);
    const json = hasGap ? '' : joined;
    const whole = write ?? parse(cellText({ rank, attempted, json, pieces: [] })).write!;
    return { rank, cell, pieces, write: { ...whole, attempted } };
  }

  const damage: unknown[] = [];
  function tryCell(cell: number) {
    try {
      return [parseCell(cell)];
    } catch (error) {
      if (!isDamaged(error)) throw error;
      damage.push(error);
      return [];
    }
  }

  const found =
    old?.map((write, rank) => ({ rank, cell: undefined, pieces: [], write })) ??
    filled.filter((cell) => !texts[cell]!.startsWith(PIECE_MARK)).flatMap(tryCell);
  found.sort((a, b) => a.rank - b.rank);
  const places = new Map<string, Place>(
    found.map(({ write, ...place }) => [write.id, { ...place, ...encodeWrite(write) }]),
  );
  const used = new Set([...places.values()].flatMap(({ cell, pieces }) => [cell, ...pieces]));
  const unused = filled.filter((cell) => !used.has(cell));
  const rest = damage.length > 0 ? { leftovers: [], kept: unused, damage } : { leftovers: unused };
  return { size, isOldFormat: !!old, writes: found.map(({ write }) => write), places, ...rest };
}

export async function removeQueue(storage: ScopedStorage, id: string): Promise<void> {
  const { size } = await readHead(storage, id).catch((error) => {
    if (isUnreadable(error)) return { size: 0 };
    throw error;
  });
  await inBatches(range(size), (cell) => storage.remove(cellName(id, cell)));
  await storage.remove(queueName(id));
}
