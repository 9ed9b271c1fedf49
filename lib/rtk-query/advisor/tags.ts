import type { Tag } from './api';
import { groupBy, ITEM, type Place, type Row } from './places';
import { nounOf, pointsTo } from './words';

const isInside = ({ parent, step }: Place): boolean =>
  !!parent && (step === ITEM || parent.ids.size > 0 || isInside(parent));

/** Whether a tag's id is one such as `LIST`, and not that of a row. */
const isLabel = (id: string) => /^([A-Z_-]+|list|all)$/.test(id);

/** Tags without their ids, such that a mutation shares one with each query that it may invalidate. */
export const kindsOf = (tags: Tag[], isMutation: boolean): string[] =>
  tags.flatMap(({ type, id }) => {
    if (id === undefined) return type;
    const kind = `${type} ${isLabel(String(id)) ? 'label' : 'row'}`;
    return isMutation ? kind : [type, kind];
  });

/** Notes the rows that a request named, as a detail or an edit does. A page number names none. */
export function noteAsked(rows: Row[], sent: Set<string>): void {
  for (const { place, idField, id } of rows) {
    if (!sent.has(id) || (!place.isMutation && isInside(place))) continue;
    place.asked.set(idField, (place.asked.get(idField) ?? 0) + 1);
  }
}

/** Notes which place of an answer each type of tag stands for. `sent` has the argument's values. */
export function noteTags(rows: Row[], tags: Tag[], sent: Set<string>): void {
  // Outer places come first, and take the tag: post 1 may well have author 1.
  const places = [...groupBy(rows, (row) => row.place)].sort(([a], [b]) => a.serial - b.serial);
  const byType = groupBy(tags, (tag) => nounOf(tag.type));

  for (const [type, ofType] of byType) {
    const given = ofType.map(({ id }) => String(id ?? 'LIST'));
    const ids = new Set(given.filter((id) => !isLabel(id)));
    if (ids.size === 0) {
      if (byType.size === 1 && places[0]) places[0][0].looseTag = type;
      continue;
    }
    // The comments of post 1 provide its tag, and one of them may have the id 1.
    const isArgument = [...ids].every((id) => sent.has(id));
    let isTaken = false;
    for (const [place, own] of places) {
      if (isArgument && isInside(place)) continue;
      const refers = (field: string) => pointsTo(field, type) && !place.ids.has(field);
      const fits: boolean =
        !isTaken &&
        ![...place.children.keys()].some(refers) &&
        [...groupBy(own, (row) => row.idField).values()].some((same) =>
          same.every(({ id }) => ids.has(id)),
        );
      place.tags.set(type, fits && place.tags.get(type) !== false);
      isTaken ||= fits;
    }
  }
}
