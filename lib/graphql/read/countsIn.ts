import { weakMemo } from '../../plugin';
import type { Field } from '../document/plan';
import { possibleTypes, type Model } from '../model';
import { countMarksOf, isCount } from '../paging/counts';

type Count = { field: Field; marks: string[] };

/** The counts that are shown of a field's stored value, each with the marks that make it stale. */
export function countsIn(model: Model, outer: Field): Count[] {
  function search(field: Field, inherited: string[]): Count[] {
    if (field.isLeaf || field.local || field.waits) return [];
    // An entity has ages of its own, unless it is a page, which stays in its parent.
    const types = possibleTypes(model, field.type.name).filter(
      (it) => (field.page && !field.type.item) || !model.idFieldsOf(it),
    );
    return types.flatMap((type) => {
      const { shown, isRoot } = field.select(type);
      const marks = [...inherited, ...countMarksOf(model, type)];
      return (isRoot ? [] : shown).flatMap((inner) =>
        marks.length > 0 && isCount(model, inner.name) && !inner.local && !inner.waits
          ? { field: inner, marks }
          : search(inner, inner.name === 'pageInfo' ? marks : []),
      );
    });
  }

  const known = weakMemo<Field, Count[]>(model.definition, 'counts');
  if (!known.has(outer)) known.set(outer, search(outer, []));
  return known.get(outer)!;
}
