import { getOwn, isObject, type Fields } from '../../common/json';
import { stampOf, type Entry } from '../../plugin';
import type { Field } from '../document/plan';
import { countMark } from '../paging/counts';
import { typesHeld } from '../paging/listKind';
import { notesKey, runKeysOf, standsApart } from '../paging/page';
import { readWindow, type Window } from '../paging/readWindow';
import { namesOf } from '../paging/run';
import { isDoubted } from '../write/embedded';
import { noteAge, noteDoubt, noteMarks } from './ages';
import { createReading, isGone, lacksNothing, type Reading } from './reading';

type Read = (reading: Reading, stored: unknown) => unknown;

/** What is stored of a paged field. It notes what the page lacks. */
export function findPage(
  reading: Reading,
  field: Field,
  source: Fields,
  entry: Entry | undefined,
  read: Read,
): Partial<Pick<Window, 'value' | 'info'>> {
  const page = field.page!;
  const isPlanning = reading.options.began !== undefined;
  let window = readWindow(source, page, (item) => isGone(reading, item));
  // A count alone is no reason to fetch more items.
  if (window && !showsItems(field)) window = { ...window, rest: undefined, isDoubtful: false };
  else if (window && isPlanning) window = soundPart(reading, field, source, read);

  const key = window?.run.key ?? (source[page.key] === null ? page.key : page.formerKey);
  const found = window ?? { value: notesKey(key) in source ? undefined : getOwn(source, key) };
  if (reading.localDepth === 0 || found.value === undefined) {
    if (!reading.pages.has(field)) reading.pages.set(field, []);
    reading.pages.get(field)!.push(window);
    reading.isDoubtful ||= !!window?.isDoubtful;
    if (isDoubted(source, key)) noteDoubt(reading, field);
    if (entry && found.value !== undefined) noteAge(reading, field, entry, key);
    // Such a page depends on rows that are not in its run, as a count does.
    const isExposed =
      window && (standsApart(source, key) || (window.isOpen && page.cursor !== undefined));
    if (entry && isExposed && showsItems(field)) {
      const marks = typesHeld(reading.plan.model, field.type.name).map(countMark);
      noteMarks(reading, field, marks, entry, stampOf(entry, key).order);
    }
  }
  // An answer joins whichever run it overlaps, so a page may be lacking for a newer write to any.
  for (const it of window && !window.rest ? [key] : [key, ...runKeysOf(page)])
    if (entry && it in source) reading.newest = Math.max(reading.newest, stampOf(entry, it).order);
  return found;
}

const showsItems = (field: Field) =>
  !!field.type.item ||
  field.select().shown.some(({ name }) => /^(edges|nodes|pageInfo)$/.test(name));

/**
 * The items that lack nothing, so that a request can go on from there. If the very first lacks
 * something, the list is asked for from its start anyway, and all its items say for what.
 */
function soundPart(reading: Reading, field: Field, source: Fields, read: Read) {
  const page = field.page!;
  const infos = field.type.item
    ? []
    : field.select().shown.filter(({ name }) => name === 'pageInfo');
  const needsEnd = infos.some((it) =>
    it.select().shown.some(({ name }) => name === namesOf(page).end),
  );
  const cutAt = (isLacking: (item: unknown) => boolean) =>
    readWindow(source, page, (item) => isGone(reading, item), { isLacking, needsEnd });

  const checked = cutAt(() => false);
  const value = checked?.value;
  function isLacking(item: unknown): boolean {
    const trial = createReading(reading.plan, reading.state, reading.options);
    read(trial, isObject(value) ? { ...value, edges: [item] } : [item]);
    // A list that can go on through a look-up of its parent holds no other back.
    for (const inner of trial.pages.keys()) if (inner.lookup) trial.pages.delete(inner);
    return !lacksNothing(trial);
  }
  const sound = checked && cutAt(isLacking);
  return sound?.rest && sound.rest.cursor !== page.cursor ? sound : checked;
}
