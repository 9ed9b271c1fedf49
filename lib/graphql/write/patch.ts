import { isEqual } from '../../common/equality';
import { StrataError } from '../../common/errors';
import { getOwn, isObject, type Fields } from '../../common/json';
import { joinPage } from '../paging/joinPage';
import type { Page } from '../paging/page';
import { entityIn, identityOf, putRun, runsOf, type IsGone, type Put } from '../paging/run';
import { doubt, DOUBTED, doubtRun, isDoubted, onlyAdds, regroup, TOGETHER } from './embedded';

/** Stands in a stored list for an item that an error took. It reads as null, and as missing. */
export const FAILED = false;

/** What an answer says about one object. */
export interface Patch {
  /** Scalars and links, which replace what is stored. */
  fields: Fields;
  nested: Nested[] | undefined;
  /** A connection and its `pageInfo` are pieced together from pages. Any other object is one value. */
  isPieced?: boolean;
  /** It is an entity, but a user left its id out. */
  lacksId?: boolean;
}

/** A page or an embedded object, which must be laid over what is stored. It holds patches. */
export interface Nested {
  key: string;
  value: unknown;
  page?: Page;
  cursors?: Fields;
}

/** How one answer is laid over what is stored. */
export interface Merge {
  /** The data is a user's, so it changes an object and is no other answer about it. */
  isEdit: boolean;
  /** The keys of the pages from which a list is being fetched anew. */
  renews: readonly string[];
  isGone: IsGone;
  /** Writes a patch that lacks its id to the entity that is stored in its place. */
  redirect(key: string, patch: Patch): void;
  /** Set when a new value keeps something that the answer did not confirm. */
  isPartial?: boolean;
}

/** Lays nested values over `object`, in place. Returns the keys written, and whether each is partial. */
export function applyNested(
  object: Fields,
  nested: Patch['nested'],
  outer: Merge,
  isStale: (key: string) => boolean,
  isPage?: boolean,
): Map<string, boolean> {
  const written = new Map<string, boolean>();
  for (const { key, value, page, cursors } of nested ?? []) {
    const merge = { ...outer, isPartial: false };
    const put: Put = (at, stored, isPartial) => {
      if (stored === undefined) delete object[at];
      else object[at] = stored;
      // What is in doubt says so itself, and no longer holds the rest back.
      written.set(at, written.get(at) !== false && (isPartial || merge.isPartial));
    };
    if (!page) {
      const old = getOwn(object, key);
      const isDoubtful = !written.has(key) && isStale(key);
      const stored = combine(
        isDoubtful ? doubt(old) : old,
        value,
        merge,
        isPage && key === 'edges',
      );
      if (isDoubtful) written.set(key, false);
      put(key, stored, false);
      continue;
    }
    for (const run of runsOf(object, page.list)) {
      if (written.has(run.key)) continue;
      if (merge.renews.includes(page.key) || isStale(run.key)) putRun(put, doubtRun(run), false);
    }
    const hasItems = !isObject(value) || !!asPatch(value).nested?.some((it) => it.key === 'edges');
    const over = (old: unknown) => combine(old, value, merge, true);
    joinPage(object, { page, cursors, hasItems, over }, put, merge.isGone);
  }
  return written;
}

const asPatch = (value: Fields) => value as unknown as Patch;

/** The stored form of a value from an answer. Other queries' fields of embedded objects stay. */
export function combine(old: unknown, value: unknown, merge: Merge, isPage = false): unknown {
  if (Array.isArray(value))
    return combineLists(Array.isArray(old) ? old : undefined, value, merge, isPage);
  if (!isObject(value)) return value;

  const { fields, nested, isPieced, lacksId } = asPatch(value);
  const { __typename: type } = fields;
  if (lacksId && typeof old === 'string' && old.startsWith(`${type}:`)) {
    merge.redirect(old, asPatch(value));
    return old;
  }
  const base = isObject(old) && (old.__typename ?? type) === (type ?? old.__typename) ? old : {};
  const object = { ...base, ...fields };
  const written = applyNested(object, nested, merge, (it) => isDoubted(base, it), isPage);
  const isGiven = (key: string) => written.has(key) || Object.hasOwn(fields, key);
  // Once folded into the edges, a list of nodes from format 1 is out of date.
  if (isPieced && written.has('edges')) delete object.nodes;

  note(
    object,
    DOUBTED,
    (base[DOUBTED] as string[] | undefined)?.filter((it) => !isGiven(it)),
  );
  if (base === old && !isPieced && !merge.isEdit) {
    const keys = [
      ...Object.keys(fields),
      ...(nested ?? []).flatMap((it) => (it.page ? [] : it.key)),
    ];
    const changed = keys.filter((key) => !onlyAdds(getOwn(base, key), object[key]));
    note(object, TOGETHER, regroup(base, keys, changed));
  }
  merge.isPartial ||= Object.keys(object).some(
    (key) => written.get(key) ?? (!isGiven(key) && key !== TOGETHER && key !== DOUBTED),
  );
  return isEqual(base, object) ? base : object;
}

function note(object: Fields, key: string, list: unknown[] | undefined) {
  if (list?.length) object[key] = list;
  else delete object[key];
}

function combineLists(old: unknown[] | undefined, list: unknown[], merge: Merge, isPage: boolean) {
  if (merge.isEdit && list.some(lacksId) && old?.some(entityIn)) {
    throw new StrataError(
      'answer-mismatch',
      'an entity in a written list has no id, so it would unlink the stored one. Give each its id.',
    );
  }
  let known: Map<unknown, unknown> | undefined;
  const items = list.map((item, index) => {
    const inPlace = !isPage && old?.length === list.length ? old[index] : undefined;
    const fields = isObject(item) ? asPatch(item).fields : undefined;
    // An object is taken for the one in its place unless they disagree. An edge can also be found.
    if (!fields || agree(inPlace, fields)) return combine(inPlace, item, merge);
    known ??= new Map(old?.map((other) => [identityOf(other), other]));
    known.delete(undefined);
    return combine(known.get(identityOf(fields)), item, merge);
  });
  if (!old || isPage || !items.includes(FAILED) || old.includes(FAILED)) return items;
  // A list with a gap must not replace one that other queries show.
  merge.isPartial = true;
  return old;
}

const lacksId = (item: unknown): boolean =>
  isObject(item) &&
  !!(item.lacksId ?? asPatch(item).nested?.some((it) => it.key === 'node' && lacksId(it.value)));

function agree(old: unknown, fields: Fields): boolean {
  return (
    isObject(old) &&
    Object.keys(fields).every((key) => !(key in old) || isEqual(old[key], fields[key]))
  );
}
