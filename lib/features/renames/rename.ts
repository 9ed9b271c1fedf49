import { getOwn, setOwn, type Fields } from '../../common/json';
import type { EntityType } from '../../kernel/definition/layout';
import { mapLinks, targetsIn } from '../../kernel/definition/links';
import { claim, committedOf, keyOf, visit, type Draft, type Visit } from '../../kernel/draft/draft';
import { portsOf } from '../../kernel/draft/ports';
import { mergeRow } from '../../kernel/normalize/mergeRow';
import { holdersIn, revive } from '../../kernel/normalize/removal';
import { entityKey, isResultKey, type Id } from '../../kernel/records/keys';
import { orderOf, stampOf } from '../../kernel/records/stamps';
import type { Entry, ResultRow, Stamp } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';

/** Moves an entity, and every link to it, to a new id. Call it first in the draft of an answer. */
export function renameEntity(draft: Draft, name: string, from: Id, to: Id): void {
  const type = draft.definition.requireType(name, 'replaces');
  const source = visit(draft, keyOf(draft, name, from));
  const target = visit(draft, entityKey(name, to));
  if (source === target) return;

  if (target.item?.renamed) target.item = undefined;
  revive(draft, target);
  // A push may have linked to the new id already. This has the inverses note that.
  if (source.item?.row && type.hasInverses && !target.item) mergeRow(draft, type, target, {});
  portsOf(draft).settleLinks?.(draft);
  function repoint(key: string, list?: readonly unknown[]) {
    if (key !== source.key) return key;
    // No list gets a key twice.
    return list?.includes(target.key) ? null : target.key;
  }
  for (const key of holdersIn(draft, source.key)) {
    const holder = visit(draft, key);
    holder.item &&= mapLinks(draft.definition, holder.item, repoint);
    if (isResultKey(key)) holder.item &&= withPageEnds(holder.item, source.key, target.key);
  }

  const old = source.item;
  if (old?.row && target.item?.row !== null) target.item = combine(type, old, target, to);
  else if (old?.row === null && !old.renamed) target.item ??= { ...old, key: target.key };
  const stamp = { order: committedOf(draft) ?? draft.stamp.order, at: draft.stamp.at };
  source.item = { key: source.key, row: null, stamp, renamed: target.key };
  if (lookup(draft.base.marks, source.key)) draft.marked.add(target.key);
  claim(draft, source.key);
  claim(draft, target.key);
}

/** A page is known by its last item. */
function withPageEnds(entry: Entry, from: string, to: string): Entry {
  const { pages }: ResultRow = entry.row!;
  if (!pages?.some(({ last }) => last === from)) return entry;
  const moved = pages.map((page) => (page.last === from ? { ...page, last: to } : page));
  return { ...entry, row: { ...entry.row, pages: moved } };
}

/** A read may have brought the entity under its new id already. The later word wins each field. */
function combine(type: EntityType, old: Entry, { key, item: known }: Visit, id: Id): Entry {
  const row: Fields = { ...old.row, ...(type.idField && { [type.idField]: id }) };
  if (!known) return { ...old, key, row };

  const fieldStamps: Record<string, Stamp> = { ...old.fieldStamps };
  for (const [field, value] of Object.entries(known.row!)) {
    const mine = getOwn(row, field);
    const isLater = orderOf(known, field) >= orderOf(old, field);
    const link = type.linkOf(field);
    if (isLater) setOwn(fieldStamps, field, stampOf(known, field));
    // The members of both lists point back at this entity now.
    if (link?.inverse && link.slot.item) {
      const lists = isLater ? [value, mine] : [mine, value];
      setOwn<unknown>(row, field, [...new Set(lists.flatMap(targetsIn))]);
    } else if (isLater || (link?.inverse && mine == null)) setOwn(row, field, value);
  }
  return { key, row, stamp: old.stamp, fieldStamps };
}

/** Leaves out of a late word on a renamed entity the fields that would give it its old id back. */
export function withoutOldId(type: EntityType, { item }: Visit, fields: Fields): Fields {
  const row = item?.row ?? {};
  const keepsId = ([field, value]: [string, unknown]) =>
    type.linkOf(field) || type.idOf({ ...row, [field]: value }) === type.idOf(row);
  return Object.fromEntries(Object.entries(fields).filter(keepsId));
}
