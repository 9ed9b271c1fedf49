import { isEqual } from '../../common/equality';
import { getOwn, isPlainObject, setOwn, type Fields } from '../../common/json';
import { isId, type Slot } from '../../plugin';
import { commonEnds, forEachEntity, keyIn, slotAt } from '../api/data';
import { addCover, type Covers } from '../requests/patchLog';
import { moveItems } from './moveItems';

// RTK Query's patches name rows by their index. An edit names them by their key, so it can be made in
// a version of the data that has other rows.

type Step = string | number;

/** It holds no value, since those need not be JSON. */
export interface Edit {
  /** Leads to the place, with a key for each item that has one. */
  at: Step[];
  /** Leads to the new value, in the data that the edit was found in. */
  path: Step[];
  /** For a list, the keys of a stretch before and after, and the index at which it starts. */
  moves?: [from: string[], to: string[], start: number];
}

/** A stretch begins with some rows that stay, in case another version lacks the nearest. */
const CONTEXT = 8;

export const valueAt = (data: unknown, path: readonly Step[]): unknown =>
  path.reduce(
    (outer, step) => (outer == null ? undefined : getOwn(outer as Fields, `${step}`)),
    data,
  );

/** An entity adapter has the order of its rows in `ids`. */
const keysFor = (slot: Slot | undefined, at: Step[]) => (item: unknown) =>
  at.at(-1) === 'ids' && !slot && isId(item) ? `${item}` : keyIn(slot, item);

const isKeyed = (keys: (string | undefined)[]): keys is string[] =>
  !keys.includes(undefined) && new Set(keys).size === keys.length;

/** Finds what leads from one version of an entry's data to another, and which entities that concerns. */
export function editsBetween(root: Slot, before: unknown, after: unknown) {
  const edits: Edit[] = [];
  const covers: Covers = {};
  type Place = Edit & { owner?: [key: string, field: string] };

  function add({ owner, ...edit }: Place, slot: Slot | undefined, values: unknown[]): void {
    edits.push(edit);
    if (owner) addCover(covers, owner[0], [owner[1]]);
    if (slot) for (const value of values) forEachEntity(slot, value, (key) => (covers[key] = true));
  }

  const inside = ({ at, path, owner }: Place, step: Step, index = step): Place => ({
    at: [...at, step],
    path: [...path, index],
    owner,
  });

  function compare(slot: Slot | undefined, a: unknown, b: unknown, place: Place): void {
    if (Object.is(a, b)) return;
    if (Array.isArray(a) && Array.isArray(b)) return compareLists(slot?.item, a, b, place);
    const key = keyIn(slot, b);
    if (!isPlainObject(a) || !isPlainObject(b) || key !== keyIn(slot, a)) {
      if (!isEqual(a, b)) add(place, slot, [b]);
      return;
    }
    for (const field of new Set([...Object.keys(a), ...Object.keys(b)])) {
      const [old, value] = [getOwn(a, field), getOwn(b, field)];
      if (old === value) continue;
      const inner = inside(key ? { ...place, owner: [key, field] } : place, field);
      compare(slotAt(slot, b, field), old, value, inner);
    }
  }

  function compareLists(slot: Slot | undefined, a: unknown[], b: unknown[], place: Place): void {
    const keyOf = keysFor(slot, place.at);
    let start = 0;
    for (; start < Math.min(a.length, b.length); start++) {
      if (a[start] === b[start]) continue;
      const key = keyOf(b[start]);
      if (key === undefined || key !== keyOf(a[start])) break;
      compare(slot, a[start], b[start], inside(place, key, start));
    }
    if (start === a.length && start === b.length) return;

    const first = Math.max(0, start - CONTEXT);
    const end = Math.min(commonEnds(a, b)[1], a.length - start, b.length - start);
    const [from, to] = [a, b].map((list) => list.slice(first, list.length - end).map(keyOf));
    if (!isKeyed(from!) || !isKeyed(to!)) {
      for (let at = start; at < Math.max(a.length, b.length); at++)
        compare(slot, a[at], b[at], inside(place, at));
      return;
    }
    const olds = new Map(from.map((key, at) => [key, a[first + at]]));
    const added: unknown[] = [];
    for (let at = start; at < b.length - end; at++) {
      const key = to[at - first]!;
      if (olds.has(key)) compare(slot, olds.get(key), b[at], inside(place, key, at));
      else added.push(b[at]);
    }
    const [, same] = commonEnds(from, to);
    const stretch = (keys: string[]) => keys.slice(0, keys.length - same);
    add({ ...place, moves: [stretch(from), stretch(to), first] }, slot, added);
  }

  compare(root, before, after, { at: [], path: [] });
  return { edits, covers };
}

/** Makes edits in `data`, and passes over those whose place it lacks. `find` gives the value at a path. */
export function applyEdits(
  root: Slot,
  data: unknown,
  edits: Edit[],
  find: (path: Step[]) => unknown,
): unknown {
  /** Each object is copied once, however many edits it has. */
  const copies = new Set<unknown>();

  function apply(slot: Slot | undefined, value: unknown, edit: Edit, depth: number): unknown {
    const { at, path, moves } = edit;
    const keyOf = keysFor(slot?.item, at.slice(0, depth));
    if (depth === at.length) {
      if (!moves) return find(path);
      const [from, to, start] = moves;
      const create = (_: string, index: number) => find([...path, start + index]);
      return Array.isArray(value) ? moveItems(value, keyOf, [from, to], create) : value;
    }

    let step = at[depth]!;
    const isList = Array.isArray(value);
    if (!isList && !isPlainObject(value)) return value;
    if (isList && typeof step === 'string') {
      const [key, hint] = [step, path[depth] as number];
      step = keyOf(value[hint]) === key ? hint : value.findIndex((item) => keyOf(item) === key);
      if (step < 0) return value;
    }
    const old = valueAt(value, [step]);
    const inner = apply(isList ? slot?.item : slotAt(slot, value, `${step}`), old, edit, depth + 1);
    if (inner === old) return value;

    const copy = (copies.has(value) ? value : isList ? [...value] : { ...value }) as Fields;
    copies.add(copy);
    if (isList && inner === undefined) copy.length = step;
    else if (inner === undefined) delete copy[step];
    else setOwn<unknown>(copy, `${isList ? Math.min(step as number, value.length) : step}`, inner);
    return copy;
  }

  return edits.reduce((value, edit) => apply(root, value, edit, 0), data);
}
