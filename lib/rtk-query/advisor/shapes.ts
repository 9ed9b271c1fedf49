import type { Say } from './candidates';
import type { Groups } from './groups';
import { isName } from './ids';
import { ANY_ID, groupBy, ITEM, labelOf, type Place } from './places';
import type { AdvisedShape, AdvisorReport } from './report';

/** Writes the `types` and `shapes` for some groups. `partial` has the places with excerpts. */
export function writeShapes(roots: Place[], groups: Groups, partial: Set<Place>, say: Say) {
  /** One shape for several places, since a link must fit wherever its type is found. */
  function shapeOf(places: Place[], isLink: boolean): AdvisedShape | undefined {
    if (places.some(({ doubt }) => doubt)) return undefined;
    const kinds = new Set(places.flatMap((place) => [...place.kinds]));
    const group = places.map((place) => groups.get(place)).find(Boolean);
    let fits = true;
    let shape: AdvisedShape | undefined;

    if (group) {
      shape = group.name + (places.some((place) => partial.has(place)) ? '?' : '');
      fits = places.every((place) => groups.get(place) === group || place.ids.size === 0);
      // A link may be a bare id, though not some other text.
      const idKinds = group.members[0]!.place.children.get(group.ids[0]!)?.kinds;
      if (isLink) for (const kind of idKinds ?? []) kinds.delete(kind);
    } else {
      const fields = fieldsOf(places, isLink);
      shape = fields?.[ITEM] ? [fields[ITEM]] : fields;
    }
    if (!shape || (fits && kinds.size <= 1)) return shape;
    say(places, `${places.map(labelOf).join(' and ')} is left out: its form varies.`);
    return undefined;
  }

  function fieldsOf(places: Place[], isLink: boolean): Record<string, AdvisedShape> | undefined {
    const children = places.flatMap((place) => [...place.children.values()]);
    const fields = [...groupBy(children, ({ step }) => step)].flatMap(([step, same]) => {
      // In pasted code, a `__proto__` key would set the prototype.
      const isUsable = step === ITEM || step === ANY_ID || (isName(step) && step !== '__proto__');
      const shape = isUsable && shapeOf(same, isLink);
      return shape ? [[step, shape] as const] : [];
    });
    return fields.length > 0 ? Object.fromEntries(fields) : undefined;
  }

  const types: AdvisorReport['types'] = {};
  for (const { name, ids, members } of new Set(groups.values())) {
    const links = fieldsOf(
      members.map(({ place }) => place),
      true,
    );
    types[name] = { ...(ids[0] !== 'id' && { id: ids[0] }), ...(links && { links }) };
  }
  const shapes: AdvisorReport['shapes'] = {};
  for (const root of roots) {
    const shape = shapeOf([root], false);
    if (shape) shapes[root.endpoint] = shape;
  }
  return { types, shapes };
}
