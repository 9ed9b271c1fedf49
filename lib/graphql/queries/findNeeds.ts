import type { FieldNode } from '../document/operation';
import { ancestorsOf, type Field } from '../document/plan';
import type { Reading } from '../read/reading';

/** Which nodes of a query must be sent. */
export interface Needs {
  isAll: boolean;
  /** With all that lies beneath them. */
  whole: Set<FieldNode>;
  /** As the way to others. */
  passed: Set<FieldNode>;
  /** Paged fields that lack only further items. They are sent whole, but need not start over. */
  short: Set<Field>;
}

export const isIn = (set: Set<FieldNode>, { nodes }: Field): boolean =>
  nodes.some((node) => set.has(node));

export function findNeeds({ missing, stale, pages }: Reading, isAll: boolean): Needs {
  const [whole, passed] = [new Set<FieldNode>(), new Set<FieldNode>()];
  const mark = (set: Set<FieldNode>, { nodes }: Field) => nodes.forEach((node) => set.add(node));
  const lacking = [...pages].filter(([, all]) => all.some((it) => it?.rest)).map(([it]) => it);

  for (const field of [...missing, ...stale, ...lacking]) {
    for (const ancestor of ancestorsOf(field.owner)) mark(passed, ancestor);
  }
  for (const field of [...missing, ...stale]) {
    mark(whole, field);
    // An object with no id is one value, so no part of it is asked for alone.
    for (
      let part: Field | undefined = field;
      part?.owner.isValue && !part.page;
      part = part.owner.parent
    )
      for (const other of part.owner.shown) if (!other.page) mark(whole, other);
  }
  const startsOver = (field: Field) =>
    isAll ||
    isIn(passed, field) ||
    [field, ...ancestorsOf(field.owner)].some((it) => isIn(whole, it));
  const short = new Set(lacking.filter((field) => !startsOver(field)));
  for (const field of lacking) mark(whole, field);
  return { isAll, whole, passed, short };
}
