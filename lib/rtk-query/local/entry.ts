import { hasSameFields } from '../../common/equality';
import type { QueryEntry } from '../api/context';

/** The versions of an entry's data that lie beneath the one that it shows. */
export interface Versions {
  /** Without guesses. */
  confirmed: unknown;
  /** For an infinite query, as plain RTK Query would have it. The next page param comes from this. */
  answered?: unknown;
}

/**
 * An entry has `strata` only while it has something to put there. These stay in the entry because they
 * need not be JSON, and so that an app which saves the api's part of the state alone has them too.
 */
export interface LocalEntry extends QueryEntry {
  strata?: Partial<Versions> & {
    /** For a list that is to be fetched again, the order of the latest doubt. */
    staleAt?: number;
  };
}

export const timeOf = (entry: QueryEntry) => entry.fulfilledTimeStamp ?? null;

export const hasGuesses = (entry?: LocalEntry): boolean => entry?.strata?.confirmed !== undefined;

export function versionsOf(entry: LocalEntry): Versions {
  const { confirmed = entry.data, answered = confirmed } = entry.strata ?? {};
  return { confirmed, answered };
}

export function withData(
  entry: LocalEntry,
  data: unknown,
  { confirmed, answered = confirmed }: Versions,
  staleAt?: number,
): LocalEntry {
  const { strata: old = {}, ...plain } = entry;
  const strata = {
    ...(confirmed !== data && { confirmed }),
    ...(answered !== confirmed && { answered }),
    ...(staleAt !== undefined && { staleAt }),
  };
  if (data === entry.data && hasSameFields(old, strata)) return entry;
  return { ...plain, data, ...(Object.keys(strata).length > 0 && { strata }) };
}
