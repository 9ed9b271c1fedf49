import { describe, StrataError } from '../../common/errors';
import { getOwn, isObject, toList } from '../../common/json';
import {
  DETACH,
  INSERT,
  isId,
  keyOf,
  MOVE,
  portsOf,
  readEntry,
  visit,
  type Draft,
  type ListPayload,
  type Slot,
  type Writer,
} from '../../plugin';
import type { Model } from '../model';
import { typesHeld } from '../paging/listKind';
import { entityIn } from '../paging/run';
import { applyEdits } from './applyEdits';
import { markCounts } from './doubtCounts';

/** Lets `insert`, `move` and `detach` take a connection, or its `edges` or `nodes`, for a list. */
export function withConnections(writers: Record<string, Writer>, model: Model) {
  const extended = [INSERT, MOVE, DETACH].map((action) => [
    action,
    (draft: Draft, payload: ListPayload) =>
      editConnection(draft, model, action, payload) || writers[action]!(draft, payload as never),
  ]);
  return Object.fromEntries(extended);
}

/** Returns whether the path led to a connection, or to a plain list that comes in pages. */
function editConnection(draft: Draft, model: Model, action: string, payload: ListPayload): boolean {
  const { parent, type, id, position = 'end' } = payload;
  if (!parent || ![parent.id, id].every(isId) || !model.definition.findType(parent.type))
    return false;
  if (
    position !== 'start' &&
    position !== 'end' &&
    !(Number.isInteger(position) && position >= 0)
  ) {
    throw new StrataError(
      'bad-action',
      `position must be 'start', 'end' or an index from 0, but got ${describe(position)}.`,
    );
  }
  const key = keyOf(draft, parent.type, parent.id);
  const steps = toList(payload.path).filter(
    (it, at, all) => at < all.length - 1 || !/^(edge|node)s$/.test(it),
  );

  let holder = parent.type;
  let slot: Slot | undefined;
  let value: unknown = readEntry(draft, key)?.row;
  const path = steps.map((step) => {
    slot = model.entityType(holder).linkOf(step)?.slot;
    holder = slot?.names[0] ?? holder;
    // A whole list is stored as its front.
    const name = isObject(value) && step in value ? step : step.replace(/:last$/, ':first');
    value = isObject(value) ? getOwn(value, name) : undefined;
    return name;
  });
  const isPlain = !!slot?.item && /:(first|last)$/.test(path.at(-1)!);
  const types = isPlain ? slot!.names : typesHeld(model, holder).slice(1);
  if (!types.includes(type) || typeof value === 'string') return false;
  // A list that was never fetched stays so: one item would pass for the whole.
  const edges = isObject(value) ? value.edges : (value ?? []);
  if (!Array.isArray(edges)) return false;

  const member = keyOf(draft, type, id);
  const item = isPlain ? member : { cursor: null, node: member };
  draft.members.push(member);
  const others = edges.filter((edge) => {
    const node = entityIn(edge);
    return node !== member && !(node && readEntry(draft, node)?.row === null);
  });
  const index = position === 'start' ? 0 : position;
  const after = index === 'end' ? index : others.slice(0, index).slice(-1);
  const change =
    action === DETACH
      ? { remove: [item], place: [] }
      : { remove: [], place: [{ item, after, moved: action === MOVE }] };
  if (value)
    applyEdits(draft, model, [{ key, path: isPlain ? path : [...path, 'edges'], ...change }]);
  else {
    // Its first answer may be on its way. The count, or another page, may be cached though it is not.
    portsOf(draft).noteEdit!(draft, visit(draft, key), path[0]!, '');
    if (action !== MOVE) markCounts(draft, model, member);
  }
  return true;
}
