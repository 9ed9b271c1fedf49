import type { Verdict } from './compare';
import { isFull, type Hits } from './limits';
import { createPlaces, type Place, type Row } from './places';

/** A difference in one field that no mutation explains. */
export interface Trend {
  count: number;
  firstId: string;
  hasManyIds: boolean;
  /** It outlasted another answer, or bears a mark such as an ellipsis, so it is no edit. */
  isCertain: boolean;
  length: number;
}

export interface FieldEvidence {
  same: number;
  /** Differences, less those that are known to be edits. */
  unlike: number;
  /** The longest value that both gave in full. */
  agreedLength: number;
  /** How the first place of the pair stood to the second. */
  trends: Partial<Record<Verdict, Trend>>;
}

export interface Shown {
  id: unknown;
  verdict: Verdict;
  values: unknown[];
  /** It has been seen only between a mutation's start and the quiet after it. */
  isBrief: boolean;
}

/** What two places said of objects with one id. Whether those are one thing is decided later. */
export interface Pair {
  places: [Place, Place];
  idField: string;
  fields: Map<string, FieldEvidence>;
  /** By entity and field, what two entries showed at one time, or one and a mutation's answer. */
  shown: Map<string, Map<string, Shown>>;
  hasMore?: boolean;
}

/** The refetches of one endpoint that one mutation has caused. */
export interface Tally {
  mutation: string;
  endpoint: string;
  needless: number;
  broughtNews: number;
  /** The fields that the mutation's answer told, and those that only a refetch did. */
  fields: Set<string>;
  news: Set<string>;
  rows: Set<'joined' | 'left' | 'moved'>;
  /** For a place of the endpoint, those of mutations that must be of its type. */
  sources: Map<Place, Set<Place>>;
  latest?: { place: Place; idField: string; id: unknown };
}

/** All that a report is made from. It grows with the api, and not with its use. */
export function createNotes() {
  const hits: Hits = new Set();
  return {
    hits,
    places: createPlaces(hits),
    pairs: new Map<string, Pair>(),
    tallies: new Map<string, Tally>(),
    /** By endpoint, the kinds of tag that it has provided or invalidated. */
    tagKinds: new Map<string, Set<string>>(),
    failures: 0,
  };
}

export type Notes = ReturnType<typeof createNotes>;

export const pairKey = (a: Place, b: Place, idField: string): string =>
  a.serial <= b.serial ? `${a.serial} ${b.serial} ${idField}` : pairKey(b, a, idField);

/** Puts two rows in the order of their pair's places. */
export const inOrder = <T extends Row>(a: T, b: T): [T, T] =>
  a.place.serial <= b.place.serial ? [a, b] : [b, a];

export function pairOf({ pairs, hits }: Notes, a: Row, b: Row): Pair | undefined {
  const { idField } = a;
  const key = pairKey(a.place, b.place, idField);
  if (!pairs.has(key) && !isFull(hits, 'pairs', pairs.size)) {
    pairs.set(key, { places: [a.place, b.place], idField, fields: new Map(), shown: new Map() });
  }
  return pairs.get(key);
}

/** The fields, other than the id, in which two rows can be compared. */
export const comparableFields = (a: Row, b: Row): string[] =>
  Object.keys(a.object).filter(
    (field) => field !== a.idField && Object.hasOwn(b.object, field) && a.place.children.has(field),
  );
