import { isPlainObject, type Fields } from '../../common/json';
import { compare, isDifference, lengthOf, sharedFields } from './compare';
import { PLAIN_IDS } from './ids';
import {
  groupBy,
  keyOf,
  kindOfValue,
  rowsOf,
  stepsOf,
  type Place,
  type Places,
  type Row,
} from './places';

/** Notes the form of all the values that one answer has at a place, and so on beneath it. */
export function survey(places: Places, place: Place, values: unknown[]): void {
  for (const value of values) {
    const kind = kindOfValue(value);
    if (kind) place.kinds.add(kind);
  }
  const objects = values.filter((it): it is Fields => kindOfValue(it) === 'object');
  const rows = objects.flatMap((object) => rowsOf(place, object));
  place.objects += objects.length;
  for (const { idField } of rows) place.ids.set(idField, (place.ids.get(idField) ?? 0) + 1);
  if (rows.length > 0) noteKindsOfThing(place, objects);
  noteLengths(place, values);
  place.isText ||= values.some((value) => isTelling(place.step, value));

  // An id that counts only within its parent, as the lines of an order may, shows up here.
  const copies = [...groupBy(rows, keyOf).values()];
  for (const [first, ...others] of copies) {
    if (others.some((it) => conflicts(first!.object, it.object))) ruleOut(first!);
  }
  const distinct = new Set(copies.map(([first]) => first!.object)).size || objects.length;

  for (const [step, found] of groupBy(values.flatMap(stepsOf), ([step]) => step)) {
    const child = places.addChild(place, step);
    if (!child) continue;
    const inner = found.map(([, value]) => value);
    survey(places, child, inner);
    if (distinct > 1 && inner.length > 1) child.repeats ||= new Set(inner).size <= distinct / 2;
    for (const list of values) if (Array.isArray(list)) ruleOutRepeats(child, list);
  }
}

const isTelling = (field: string, value: unknown) =>
  typeof value === 'string' &&
  !PLAIN_IDS.includes(field) &&
  !/^([\d\s.:TZ+-]*)$/.test(value) &&
  !/(Id|_id|^(__typename|type|kind|status|state|role))$/.test(field);

const ruleOut = ({ place, idField }: Row) => place.ids.set(idField, -Infinity);

const conflicts = (a: Fields, b: Fields) =>
  sharedFields(a, b).some((field) => isDifference(compare(a[field], b[field])));

function ruleOutRepeats(place: Place, list: unknown[]): void {
  const rows = list.flatMap((item) => rowsOf(place, item));
  for (const [, second] of groupBy(rows, keyOf).values()) if (second) ruleOut(second);
}

/** Search results and feeds often mix things whose ids overlap. */
function noteKindsOfThing(place: Place, objects: Fields[]): void {
  const count = (read: (object: Fields) => unknown) => new Set(objects.map(read)).size;
  let isMixed =
    count((it) => it.type ?? it.kind) > 1 && count((it) => Object.keys(it).sort().join()) > 1;
  for (const { __typename: name } of objects) {
    if (typeof name === 'string') isMixed ||= (place.typename ??= name) !== name;
  }
  if (isMixed) place.doubt = 'it mixes kinds of object. Give it a union';
}

function noteLengths(place: Place, values: unknown[]): void {
  const texts = [...new Set(values)].filter((it) => !isPlainObject(it) && !Array.isArray(it));
  const longest = texts.reduce<number>((most, it) => Math.max(most, lengthOf(it)), 0);
  if (longest < (place.cutAt ?? 0)) return;
  // Short texts have one length by chance.
  if (longest >= 20 && texts.filter((it) => lengthOf(it) === longest).length > 1) {
    place.cutAt = longest;
  } else if (longest !== place.cutAt) place.cutAt = undefined;
}
