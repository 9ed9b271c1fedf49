import type { Fields } from '../../common/json';
import { hashOf } from '../../plugin';
import { CELL_FORMAT } from './format';

// Storage cannot be asked for its keys. So the cache and each queue lie in numbered cells, and an
// item says how many there are before any is used. Whatever a crash leaves can then be removed.

/** AsyncStorage on Android cannot read back more than 2 MB, and a character takes up to 3 bytes. */
export const PIECE = 500_000;

/** Cuts text into pieces that fit a cell. */
export function cut(text: string): string[] {
  const pieces: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE;
    // Half of a surrogate pair would not survive being stored as UTF-8.
    if (text.codePointAt(end - 1)! > 0xffff) end--;
    pieces.push(text.slice(start, end));
  }
  return pieces;
}

export const checksum = (text: string): string => `${text.length}.${hashOf(text).toString(36)}`;

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

export const sizeText = (size: number): string => JSON.stringify({ format: CELL_FORMAT, size });

export const hasSize = ({ size }: Fields): boolean =>
  Number.isInteger(size) && (size as number) >= 0 && (size as number) <= 2 ** 22;

const BATCH = 32;

/** Maps a few items at a time. When it fails, none of its calls is still under way. */
export async function inBatches<T, R>(items: T[], map: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += BATCH) {
    const batch = items.slice(start, start + BATCH).map(map);
    await Promise.allSettled(batch);
    results.push(...(await Promise.all(batch)));
  }
  return results;
}
