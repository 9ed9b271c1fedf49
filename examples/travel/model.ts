export interface Country {
  /** The two-letter ISO code. */
  id: string;
  name: string;
  capital: string;
  continent: string;
  votes: number;
  notes: Note[];
}

export interface Note {
  id: number | string;
  text: string;
  country: Country;
}

export interface CountryPage {
  countries: Country[];
  /** The cursor of the next page, or null at the end. */
  next: string | null;
}

export interface Ranking {
  /** The first few countries. */
  leaders: Country[];
  /** How many are ranked. */
  total: number;
}

type Ranked = Pick<Country, 'name' | 'votes'>;

export const byVotes = (a: Ranked, b: Ranked) => b.votes - a.votes || a.name.localeCompare(b.name);

/** What the server pushes to the other tabs after a write. */
export type Change =
  | { merge: { Country?: { id: string; votes: number }; Note?: SavedNote } }
  | { remove: { Note: number } };

export interface SavedNote {
  id: number;
  text: string;
  country: string;
}

export const LEADERS = 3;
export const PAGE_SIZE = 12;
export const LONGEST_NOTE = 200;
