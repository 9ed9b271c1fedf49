import { isEqual } from '../common/equality';
import { getOwn, setOwn, toList } from '../common/json';
import {
  EARLIEST,
  fieldDeadline,
  forEachKey,
  forEachTarget,
  isResultKey,
  lookup,
  stampOf,
  timeOf,
  typeOfKey,
  type CacheState,
  type Definition,
  type Entry,
} from '../plugin';
import type { Note } from './log';
import {
  isPieced,
  labelsOf,
  ownerOfField,
  type News,
  type RecordNews,
  type TabStamp,
} from './news';

/** Links may lead to the whole cache. A tab that lacks what lies beyond these limits fetches it. */
const MOST_LINKED = 200;
const MOST_IN_A_LINK = 20;

/** The news of some notes, which were made on the way from `before` to `state`. */
export function gather(
  definition: Definition,
  before: CacheState,
  state: CacheState,
  notes: Note[],
): Omit<News, 'began'> {
  const records = new Map<string, RecordNews>();
  const removed = new Set<string>();
  const marks = new Set(notes.flatMap((note) => note.marks));
  const shown = new Set<string>();
  const find = (key: string) => lookup(state.records, key);
  const rowBefore = (key: string) => lookup(before.records, key)?.row ?? undefined;

  function open(key: string): RecordNews {
    const empty = { key, stated: {}, edited: {}, was: {}, mirrored: [], rest: {}, links: [] };
    return records.get(key) ?? records.set(key, empty).get(key)!;
  }

  function add({ key, row }: Entry, part: 'stated' | 'edited', field: string) {
    setOwn<unknown>(open(key)[part], field, getOwn(row!, field) ?? null);
    setOwn(open(key).was, field, getOwn(rowBefore(key), field));
  }

  function addResult(key: string, entry?: Entry) {
    // The edit had no effect here, which says nothing of another tab's copy.
    if (!entry || isEqual(entry.row!.data, rowBefore(key)?.data)) marks.add(key);
    else for (const field of ['data', 'shape', 'pages']) add(entry, 'edited', field);
  }

  function addEntity(entry: Entry, since: number) {
    const { key } = entry;
    const type = definition.findType(typeOfKey(key))!;
    for (const field in { ...entry.row, ...entry.fieldStamps }) {
      const { order, edits, from }: TabStamp = stampOf(entry, field);
      const isEdited = edits?.some((edit) => edit.order >= since);
      if (from ? !isEdited : !isEdited && order < since) continue;
      const isWhole = !isEdited && !isPieced(definition, key, entry.row!, field);
      add(entry, isWhole ? 'stated' : 'edited', field);
      if (isWhole) shown.add(key);

      const { inverse, slot } = type.linkOf(field) ?? {};
      const [old, list] = [rowBefore(key), entry.row!].map((row) => toList(getOwn(row, field)));
      const isToOne = (name: string) => !definition.findType(name)!.linkOf(inverse!)?.slot.item;
      const isMove = list!.length > 0 && list!.length === old!.length;
      if (inverse && !isMove && slot!.names.every(isToOne)) open(key).mirrored.push(field);
    }
    const isCreated = lookup(state.aliases, key) ?? lookup(before.guessed, key)?.created;
    if (isCreated && !rowBefore(key)) open(key).isNew = true;
  }

  function addRest(entry: Entry) {
    const { stated, rest } = open(entry.key);
    const type = definition.findType(typeOfKey(entry.key))!;
    for (const [field, value] of Object.entries(entry.row!)) {
      const owner = ownerOfField(field);
      if (Object.hasOwn(stated, field)) continue;
      if (fieldDeadline(state, type, entry, owner, EARLIEST) <= timeOf(state)) continue;
      const targets: string[] = [];
      const link = type.linkOf(owner);
      if (link) forEachKey(link.slot, entry.row![owner], (target) => targets.push(target));
      if (targets.length > (shown.size < MOST_LINKED ? MOST_IN_A_LINK : 0)) continue;
      setOwn(rest, field, value);
      for (const target of targets) shown.add(target);
    }
  }

  for (const { keys, since } of notes) {
    for (const key of keys) {
      const entry = find(key);
      if (isResultKey(key)) addResult(key, entry);
      else if (entry?.renamed) marks.add(typeOfKey(key));
      else if (entry?.row && since) addEntity(entry, since);
      else if (entry?.row === null && entry !== lookup(before.records, key)) removed.add(key);
    }
  }
  for (const { key, stated, edited, was } of records.values()) {
    const known = new Set<string>();
    forEachTarget(definition, { key, row: was }, (target) => known.add(target));
    forEachTarget(definition, { key, row: edited }, (it) => known.has(it) || shown.add(it));
    forEachTarget(definition, { key, row: stated }, (target) => shown.add(target));
  }
  for (const key of shown) if (find(key)?.row) addRest(find(key)!);
  for (const it of records.values())
    it.links = labelsOf(definition, it.key, { ...it.rest, ...it.edited, ...it.stated });

  const source = notes.find((note) => note.source)?.source;
  return { records: [...records.values()], removed: [...removed], marks: [...marks], source };
}
