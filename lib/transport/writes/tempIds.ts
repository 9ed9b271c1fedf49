import { StrataError, type PlainError } from '../../common/errors';
import { toList } from '../../common/json';
import { toRequestError } from '../../common/requestError';
import { replaceTempIds } from '../../features/transactions/tempId';
import type { Id } from '../../kernel/records/keys';
import { lookup } from '../../kernel/records/table';
import { statesOf, type TransportContext } from '../context';
import type { Ending } from './ending';
import { createdBy, type StoredWrite } from './write';

/** What became of temporary ids, for the requests that mention one after its create has ended. */
export interface TempIds {
  withRealIds<T>(value: T): T;
  /** The same for a write, bar the keys that it must remember as they were. */
  inWrite(write: StoredWrite): StoredWrite;
  /** Notes how a write ended. */
  settle(write: StoredWrite, ending: Ending): void;
  /** Forgets the failures of the ids that this write tries to create once more. */
  retry(write: StoredWrite, mentions: string[]): void;
  hasFailed(id: string): boolean;
  /** Set if one of these ids has failed. */
  failureFor(mentions: string[], kind: string): PlainError | undefined;
  clear(): void;
}

/** How many endings are kept. The cache knows a real id for as long as it has the entity. */
const KEPT = 1000;

export function createTempIds(context: TransportContext): TempIds {
  /** A failure has the first id in its write's `creates`, by which a retry is known. */
  const fates = new Map<string, { id?: Id; why?: string; root?: string }>();

  function realIdOf(temp: string): Id | undefined {
    let id = fates.get(temp)?.id;
    for (const { aliases } of statesOf(context)) id ??= lookup(aliases, temp)?.id;
    return id;
  }

  const hasFailed = (id: string) => fates.get(id)?.why !== undefined;

  return {
    hasFailed,
    withRealIds: (value) => replaceTempIds(value, realIdOf),

    inWrite(write) {
      const real = replaceTempIds(write, realIdOf);
      return real !== write && write.missed ? { ...real, missed: write.missed } : real;
    },

    settle(write, { created = [], error }) {
      // Before, not after: the writes that wait for these ids have yet to read them.
      for (const id of fates.keys()) if (fates.size < KEPT || !fates.delete(id)) break;
      const [root] = toList(write.creates);
      for (const id of createdBy(write)) fates.set(id, { why: error?.message ?? '', root });
      for (const { tempId, id } of created) fates.set(tempId, { id });
    },

    retry({ creates }, mentions) {
      const named = new Set<string | undefined>(toList(creates));
      for (const id of [...toList(creates), ...mentions]) {
        if (hasFailed(id) && (named.has(id) || named.has(fates.get(id)!.root))) fates.delete(id);
      }
    },

    failureFor(mentions, kind) {
      const temp = mentions.find(hasFailed);
      if (temp === undefined) return undefined;
      const detail = `the ${kind} was not sent, because creating ${temp} failed.`;
      const error = toRequestError(new StrataError('dependency-failed', detail));
      // In a chain of creates, each passes on the first cause.
      const why = fates.get(temp)!.why!;
      const message = why.startsWith(error.message) ? why : `${error.message} ${why}`.trim();
      return { ...error, message };
    },

    clear() {
      for (const id of fates.keys())
        if (!hasFailed(id)) fates.set(id, { why: 'The data was cleared.' });
    },
  };
}
