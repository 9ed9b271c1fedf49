import { isPlainObject, type Fields } from '../../common/json';
import { ID_FIELDS, idIn, isMap, isOpaque } from './ids';
import { isFull, type Hits } from './limits';
import { UNREAD } from './snapshot';
import { isVague, nounOf, nounOfEndpoint, pointsTo } from './words';

export const ITEM = '[]';
export const ANY_ID = '[id]';

export type Kind = 'list' | 'map' | 'object' | 'id' | 'other';

/** A place is one path in the answers of one endpoint, such as `getPosts.items[].author`. */
export interface Place {
  serial: number;
  endpoint: string;
  isMutation: boolean;
  parent?: Place;
  /** A field, `ITEM` or `ANY_ID`. Empty for the whole answer. */
  step: string;
  /** What the nearest telling field, or else the endpoint, calls it. */
  noun: string;
  children: Map<string, Place>;
  kinds: Set<Kind>;
  objects: number;
  /** How many of the objects had each field that could be an id, or -Infinity once it was none. */
  ids: Map<string, number>;
  /** By such a field, how many of the objects had an id that was in the request's argument. */
  asked: Map<string, number>;
  /** By tag type, whether its ids have always been those of the objects here. */
  tags: Map<string, boolean>;
  /** A name from `__typename`, or else from a tag with no id. */
  typename?: string;
  looseTag?: string;
  /** Why no shape should name this place. */
  doubt?: string;
  /** Whether it holds text of a kind that tells things apart, unlike a date or a status. */
  isText?: boolean;
  /** Whether many objects have one value here, as with a status. */
  repeats?: boolean;
  /** The length at which several different texts here end, and none goes on. */
  cutAt?: number;
}

/** An object that may be an entity, under one field that may be its id. */
export interface Row {
  place: Place;
  object: Fields;
  idField: string;
  id: string;
}

export const keyOf = ({ idField, id }: Row): string => `${idField}=${id}`;

export function createPlaces(hits: Hits) {
  const all: Place[] = [];
  const roots = new Map<string, Place>();

  function add(known: Pick<Place, 'endpoint' | 'isMutation' | 'parent' | 'step' | 'noun'>) {
    if (isFull(hits, 'places', all.length)) return undefined;
    const empty = { children: new Map(), kinds: new Set<Kind>(), ids: new Map(), tags: new Map() };
    return all[
      all.push({ ...known, ...empty, asked: new Map(), serial: all.length, objects: 0 }) - 1
    ];
  }

  function addRoot(endpoint: string, isMutation: boolean): Place | undefined {
    const root =
      roots.get(endpoint) ??
      add({ endpoint, isMutation, step: '', noun: nounOfEndpoint(endpoint, isMutation) });
    if (root) roots.set(endpoint, root);
    return root;
  }

  function addChild(parent: Place, step: string): Place | undefined {
    if (parent.children.has(step)) return parent.children.get(step);
    if (isFull(hits, 'fields', parent.children.size)) {
      if (parent.ids.size === 0) parent.doubt = 'its keys keep changing';
      return undefined;
    }
    const { endpoint, isMutation } = parent;
    const own = nounOf(step);
    const noun = !isVague(own) ? own : parent.ids.size > 0 ? parent.noun + own : parent.noun;
    const child = add({ endpoint, isMutation, parent, step, noun });
    if (child) parent.children.set(step, child);
    return child;
  }

  return { all, roots, addRoot, addChild };
}

export type Places = ReturnType<typeof createPlaces>;

/** Undefined for what fits any shape. */
export function kindOfValue(value: unknown): Kind | undefined {
  if (value == null || value === UNREAD) return undefined;
  if (Array.isArray(value)) return 'list';
  if (!isPlainObject(value)) return isOpaque(value) ? 'id' : 'other';
  if (Object.keys(value).length === 0) return undefined;
  return isMap(value) ? 'map' : 'object';
}

/** What a value holds, each with the step that leads to it. */
export function stepsOf(value: unknown): [step: string, value: unknown][] {
  if (Array.isArray(value)) return value.map((item) => [ITEM, item]);
  if (!isPlainObject(value)) return [];
  return isMap(value) ? Object.values(value).map((it) => [ANY_ID, it]) : Object.entries(value);
}

/** One row for each field that may be the id of an object, best first. */
export function rowsOf(place: Place, object: unknown): Row[] {
  if (!isPlainObject(object)) return [];
  const named = Object.keys(object).filter((field) => pointsTo(field, place.noun));
  return [...ID_FIELDS, ...named].flatMap((idField) => {
    const id = idIn(object, idField);
    return id === undefined ? [] : { place, object, idField, id };
  });
}

/** The rows anywhere in a value, at the places that answers have shown. */
export function rowsIn(place: Place | undefined, value: unknown): Row[] {
  if (!place || typeof value !== 'object') return [];
  const inner = stepsOf(value).flatMap(([step, it]) => rowsIn(place.children.get(step), it));
  return [...rowsOf(place, value), ...inner];
}

export function labelOf({ parent, step, endpoint }: Place): string {
  if (!parent) return endpoint;
  return labelOf(parent) + (step === ITEM || step === ANY_ID ? step : `.${step}`);
}

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
