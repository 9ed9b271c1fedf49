import { describe, StrataError } from '../../common/errors';
import { getOwn, isObject, toList } from '../../common/json';
import {
  DETACH,
  INSERT,
  isId,
  keyOf,
  MOVE,
  readEntry,
  type Draft,
  type ListPayload,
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

/** Returns whether the path led to a connection. */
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
  let value: unknown = readEntry(draft, key)?.row;
  const path = steps.map((step) => {
    holder = model.entityType(holder).linkOf(step)?.slot.names[0] ?? holder;
    // A whole list is stored as its front.
    const name = isObject(value) && step in value ? step : step.replace(/:last$/, ':first');
    value = isObject(value) ? getOwn(value, name) : undefined;
    return name;
  });
  if (!typesHeld(model, holder).slice(1).includes(type) || typeof value === 'string') return false;
  // A list that was never fetched stays so: one item would pass for the whole.
  const edges = isObject(value) ? value.edges : [];
  if (!Array.isArray(edges)) return false;

  const item = { cursor: null, node: keyOf(draft, type, id) };
  draft.members.push(item.node);
  const others = edges.filter((edge) => {
    const node = entityIn(edge);
    return node !== item.node && !(node && readEntry(draft, node)?.row === null);
  });
  const index = position === 'start' ? 0 : position;
  const after = index === 'end' ? index : others.slice(0, index).slice(-1);
  const change =
    action === DETACH
      ? { remove: [item], place: [] }
      : { remove: [], place: [{ item, after, moved: action === MOVE }] };
  if (value) applyEdits(draft, model, [{ key, path: [...path, 'edges'], ...change }]);
  // The count may be cached though the list is not.
  else if (action !== MOVE) markCounts(draft, model, item.node);
  return true;
}
