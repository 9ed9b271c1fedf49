import { isEqual } from '../../common/equality';
import { isPlainObject, type Fields } from '../../common/json';
import {
  lookup,
  resultKey,
  visible,
  weakMemo,
  type CacheState,
  type EntityType,
} from '../../plugin';
import type { ApiContext, Queries } from '../api/context';
import { forEachEntity, hasPages } from '../api/data';
import type { Endpoint } from './endpoints';
import { versionsOf, withData, type LocalEntry } from './entry';
import { createFit, SAMPLE } from './fit';
import { follow, type News } from './follow';
import { followResult } from './followResult';
import { confirmedNews, guessedNews } from './news';
import { afterShowing, type Local } from './patches';
import { noteRead, readersOf, type Readers } from './readers';
import { doubtOf } from './stale';
import type { Taken } from './take';

/** A change of the cache, as all the entries that it concerns see it. */
export interface Scene {
  context: ApiContext;
  readers: Readers;
  before: CacheState;
  state: CacheState;
  shown: Queries;
  queries: Queries;
  /** The keys that pending guesses have written. */
  guessed: Set<string>;
}

/** Writes what is confirmed into an entry for good, and lays the guesses over that. */
export function showEntry(
  scene: Scene,
  endpoint: Endpoint,
  tracked: Local,
  changed: Set<string>,
  taken?: Taken,
): { entry: LocalEntry; tracked: Local } {
  const { context, readers, before, state, guessed } = scene;
  const { definition } = context;
  const { key } = tracked;
  const { list } = endpoint;
  const [entry, old]: (LocalEntry | undefined)[] = [scene.queries[key], scene.shown[key]];
  const held = taken ?? versionsOf(entry!);
  const slot = definition.slotOf(endpoint.shapeOf(held.confirmed));
  const result = resultKey(tracked.result!);
  const stored = lookup(state.records, result);
  const tools = { copiesOf: copiesFor(scene, endpoint, key), reuse: reuseFor(context) };

  function bring(data: unknown, news: News, hasKeys: boolean, from: unknown, to: unknown) {
    const followed = hasKeys ? follow(slot, data, news) : data;
    if (from === to || followed === null) return { data: followed, isShort: false };
    const place = { slot: list ? definition.slotOf(list.shape) : slot, list };
    return followResult(place, followed, [from, to], createFit(news));
  }

  const to = stored?.row?.data;
  const isAnswer = taken?.result === 'answer' || taken?.result === 'page';
  let from = taken?.result ? to : (lookup(before.records, result)?.row?.data ?? to);
  // The cache has added to the answer what happened while that was on its way.
  if (isAnswer && (list || stored?.fieldStamps?.data)) from = undefined;
  const judged = taken?.isUndone ? { ...tracked, order: tracked.order - 1 } : tracked;
  const keys = { has: (it: string) => changed.has(it) || !!taken?.keys.has(it) };
  const news = { ...tools, ...confirmedNews(before, state, judged), keys };
  const hasKeys = changed.size > 0 || (!!taken && Object(taken.keys).size !== 0);
  const { data: followed, isShort } = bring(held.confirmed, news, hasKeys, from, to);
  const confirmed = same(old && versionsOf(old).confirmed, followed, entry!.data);
  noteRead(readers, key, { slot, data: confirmed, result: tracked.result! });

  const isGuessed = [...guessed].some((it) => [...readersOf(readers, it)].includes(key));
  const guesses = { ...tools, ...guessedNews(state), keys: guessed };
  const laid = bring(confirmed, guesses, isGuessed, to, visible(state, result)?.row?.data).data;
  const data = laid === confirmed ? laid : same(old?.data, laid, entry!.data);

  const answered =
    hasPages(confirmed) && !isEqual(held.answered, confirmed) ? held.answered : undefined;
  const known = taken?.result === 'answer' ? undefined : old?.strata?.staleAt;
  const doubt = list && (isShort ? state.tick : (doubtOf(state, readers, tracked, slot) ?? known));
  return {
    entry: withData(entry!, data, { confirmed, answered }, doubt),
    tracked: afterShowing(tracked, slot, entry!.data, data),
  };
}

/** Gives `old` if `data` says just the same. What RTK Query's reducer `left` needs no check. */
const same = (old: unknown, data: unknown, left: unknown) =>
  data !== left && isEqual(old, data) ? old : data;

/** A guess is laid over a row again and again, and then committed. The row keeps one identity throughout. */
const reuseFor =
  ({ definition }: ApiContext) =>
  (own: object, copy: Fields) => {
    const made = weakMemo<object, Fields>(definition, 'madeFromCopies');
    if (!isEqual(made.get(own), copy)) made.set(own, copy);
    return made.get(own)!;
  };

/** Looks through an entry, and then through some others of its endpoint. */
function copiesFor({ readers, queries }: Scene, { name }: Endpoint, own: string) {
  const found = new Map<EntityType, Fields[]>();
  return (type: EntityType): Fields[] => {
    let copies = found.get(type);
    if (copies) return copies;
    found.set(type, (copies = []));
    for (const key of new Set([own, ...readers.byEntry.keys()])) {
      const read = readers.byEntry.get(key);
      if (!read || queries[key]?.endpointName !== name || copies.length >= SAMPLE) continue;
      const note = (it: string, copy: unknown) =>
        it.startsWith(type.prefix) && isPlainObject(copy) && copies.push(copy);
      forEachEntity(read.slot, read.data, note, SAMPLE);
    }
    return copies;
  };
}
