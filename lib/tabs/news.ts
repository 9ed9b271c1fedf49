import { isEqual } from '../common/equality';
import { isObject, toList, type Fields } from '../common/json';
import {
  isResultKey,
  linksIn,
  linksOfRecord,
  typeOfKey,
  type Definition,
  type Slot,
  type Stamp,
} from '../plugin';

/** What one tab tells the others of its cache. Values are as stored, with keys for links. */
export interface News {
  records: RecordNews[];
  removed: string[];
  marks: string[];
  /** When the earliest of its writes began, in ms. */
  began: number;
  /** That of its stamps. */
  source?: string;
}

export interface RecordNews {
  key: string;
  /** What a write confirmed. */
  stated: Fields;
  /** What it changed in part. That holds only for a tab whose copy was the same. */
  edited: Fields;
  /** What those two replaced. */
  was: Fields;
  /** The edited lists whose members say the same by their own links. */
  mirrored: string[];
  /** The other fields, for a tab that lacks them. */
  rest: Fields;
  /** What each link holds, since another version of the app may differ. */
  links: string[];
  isNew?: boolean;
}

/** `from` names the tab that told of a value. */
export type TabStamp = Stamp & { from?: string };

/** GraphQL keeps what it knows of a list's pages in a field beside it, named like this. */
export const ownerOfField = (field: string): string => field.replace(/^#/, '');

/** Whether a value may be put together from several answers, as pages and embedded objects are. */
export const isPieced = (definition: Definition, key: string, row: Fields, field: string) =>
  Object.hasOwn(row, `#${ownerOfField(field)}`) ||
  (!!definition.findType(typeOfKey(key))?.linkOf(field) && toList(row[field]).some(isObject));

export const labelsOf = (definition: Definition, key: string, row: Fields): string[] =>
  linksOfRecord(definition, key, row)
    .filter(({ field }) => Object.hasOwn(row, field))
    .map(({ field, slot }) => `${field} ${slot.label}`)
    .sort();

const isTexts = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');

function fitsSlot(slot: Slot, value: unknown): boolean {
  if (value == null) return true;
  if (slot.item) return Array.isArray(value) && value.every((item) => fitsSlot(slot.item!, item));
  if (typeof value === 'string') return slot.names.includes(typeOfKey(value));
  return isObject(value) && linksIn(slot, value).every((it) => fitsSlot(it.slot, value[it.field]));
}

function fitsRecord(definition: Definition, record: RecordNews): boolean {
  const { key, stated, edited, was, rest, links, mirrored } = record;
  if (![stated, edited, was, rest].every(isObject) || !isTexts(mirrored)) return false;
  const row = { ...rest, ...edited, ...stated };
  if (!isResultKey(key)) {
    const { idField, prefix } = definition.requireType(typeOfKey(key), 'a tab');
    if (idField && idField in row && `${prefix}${row[idField]}` !== key) return false;
  } else if (row.pages != null && !(row.pages as unknown[]).every(isObject)) return false;
  return (
    isEqual(links, labelsOf(definition, key, row)) &&
    [stated, edited, rest].every((part) =>
      linksOfRecord(definition, key, part).every(({ field, slot }) => fitsSlot(slot, part[field])),
    )
  );
}

/** Whether this cache would read the news as its sender meant it. It may throw for no. */
export const fits = (definition: Definition, news: News): boolean =>
  typeof news.began === 'number' &&
  typeof (news.source ?? '') === 'string' &&
  isTexts(news.marks) &&
  isTexts(news.removed) &&
  news.records.every((record) => fitsRecord(definition, record));
