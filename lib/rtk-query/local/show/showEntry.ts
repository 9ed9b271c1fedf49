import { isEqual } from '../../../common/equality';
import { isPlainObject, type Fields } from '../../../common/json';
import { lookup, resultKey, visible, weakMemo, type CacheState } from '../../../plugin';
import type { Queries } from '../../api/context';
import { forEachEntity, hasPages } from '../../api/data';
import type { Endpoint, LocalContext } from '../endpoints';
import { versionsOf, withData, type LocalEntry } from '../entry';
import type { Local } from '../patches';
import { noteEntry, type Readers } from '../readers';
import type { Taken } from '../take/subject';
import { afterShowing } from '../undo';
import { createFit, SAMPLE } from './fit';
import { follow, type News } from './follow';
import { followResult, type ResultChange } from './followResult';
import { confirmedNews, guessedNews } from './news';
import { doubtOf } from './stale';

/** A change of the cache, as all the entries that it concerns see it. */
export interface Scene {
  context: LocalContext;
  readers: Readers;
  before: CacheState;
  state: CacheState;
  shown: Queries;
  queries: Queries;
  /** The keys that pending guesses have written. */
  guessed: Set<string>;
}

const ANY_KEY = { has: () => true, size: Infinity };

/** Writes what is confirmed into an entry for good, and lays the guesses over that. */
export function showEntry(
  scene: Scene,
  endpoint: Endpoint,
  tracked: Local,
  changed: Set<string>,
  taken?: Taken,
): { entry: LocalEntry; tracked: Local } {
  const { context, readers, before, state, guessed } = scene;
  const { key } = tracked;
  const { list } = endpoint;
  const entry: LocalEntry = scene.queries[key]!;
  const old: LocalEntry | undefined = scene.shown[key];
  const held = taken ?? versionsOf(entry);
  const slot = endpoint.slotOf(held.confirmed);
  const tools = { copiesOf: copiesFor(scene, endpoint, key), reuse: reuseFor(context) };

  /** Brings in the news of entities, and what has happened to the result. */
  function bring(data: unknown, news: News, change: ResultChange) {
    const followed = news.keys.size > 0 ? follow(slot, data, news) : data;
    if ((change.from === change.to && !change.answer) || followed === null)
      return { data: followed, isShort: false };
    const place = { slot: list ? context.definition.slotOf(list.shape) : slot, list };
    return followResult(place, followed, change, createFit(news));
  }

  /** Keeps an earlier version's identity where it can. What RTK Query's reducer made needs no check. */
  const keep = (was: unknown, data: unknown) =>
    data !== entry.data && isEqual(was, data) ? was : data;

  const result = resultKey(tracked.result!);
  const stored = lookup(state.records, result);
  const to = stored?.row?.data;
  const was = lookup(before.records, result)?.row?.data ?? to;
  // The cache may have added to an answer what happened while that was on its way.
  const answer = list || stored?.fieldStamps?.data ? taken?.answer : undefined;
  const change = { from: taken?.result && !answer ? to : was, to, answer };

  const keys = taken?.keys === true ? ANY_KEY : new Set([...changed, ...(taken?.keys ?? [])]);
  const news = { ...tools, ...confirmedNews(before, state, tracked, taken?.undone), keys };
  const brought = bring(held.confirmed, news, change);
  // A guess that is committed leaves just what it showed.
  const confirmed = keep(old?.data, keep(old && versionsOf(old).confirmed, brought.data));
  noteEntry(context, readers, key, entry, tracked, { confirmed });

  const own = new Set([...guessed].filter((it) => readers.byRecord.get(it)?.has(key)));
  const guesses = { ...tools, ...guessedNews(state), keys: own };
  const laid = bring(confirmed, guesses, { from: to, to: visible(state, result)?.row?.data }).data;
  const data = laid === confirmed ? laid : keep(old?.data, laid);

  const isBehind = hasPages(confirmed) && !isEqual(held.answered, confirmed);
  const versions = { confirmed, answered: isBehind ? held.answered : confirmed };
  const known = taken?.result === 'answer' ? undefined : old?.strata?.staleAt;
  const doubt =
    list && (brought.isShort ? state.tick : (doubtOf(state, readers, tracked, slot) ?? known));
  return {
    entry: withData(entry, data, versions, doubt),
    tracked: afterShowing(tracked, slot, entry.data, data),
  };
}

/** A guess is laid over a row again and again, and then committed. The row keeps one identity throughout. */
function reuseFor({ definition }: LocalContext): News['reuse'] {
  const made = weakMemo<object, Fields>(definition, 'madeFromCopies');
  return (own, copy) => {
    if (!isEqual(made.get(own), copy)) made.set(own, copy);
    return made.get(own)!;
  };
}

/** Looks through an entry, and then through the others of its endpoint. */
function copiesFor({ readers }: Scene, endpoint: Endpoint, own: string): News['copiesOf'] {
  const found = new Map<string, Fields[]>();
  return (type, isAny) => {
    const name = `${isAny} ${type.name}`;
    if (found.has(name)) return found.get(name)!;
    const copies: Fields[] = [];
    const note = (key: string, copy: unknown) =>
      key.startsWith(type.prefix) && isPlainObject(copy) && copies.push(copy);
    for (const key of new Set([own, ...readers.byEntry.keys()])) {
      const read = readers.byEntry.get(key);
      if (read && (isAny || read.endpoint === endpoint) && copies.length < SAMPLE)
        forEachEntity(read.slot, read.data, note, SAMPLE);
    }
    found.set(name, copies);
    return copies;
  };
}
