import { isObject } from '../../common/json';
import {
  cacheAction,
  idOfKey,
  INVALIDATE,
  isId,
  isResultKey,
  isTempId,
  nameOfResult,
  typeOfKey,
  visible,
  type CacheAction,
  type CacheState,
  type InvalidTarget,
} from '../../plugin';
import type { Field, Selection } from '../document/plan';
import { selectedTypes } from '../document/selectedTypes';
import type { Model } from '../model';

// What goes stale when an answer does not say all that a mutation did.

export const invalidation = ({ definition }: Model, targets: InvalidTarget[]): CacheAction[] =>
  targets.length > 0 ? [cacheAction(definition, INVALIDATE, { targets })] : [];

/** Anything of the types that these fields select. */
export const allOf = (model: Model, fields: readonly Field[]): InvalidTarget[] =>
  selectedTypes(
    model,
    fields.flatMap(({ nodes }) => nodes),
  );

/** The records that a guess wrote. One that it made or deleted may be in any list of its type. */
export const guessed = (state: CacheState, keys: readonly string[]): InvalidTarget[] =>
  keys.map((key) => {
    if (isResultKey(key)) return { key: nameOfResult(key) };
    const [type, id] = [typeOfKey(key), idOfKey(key)];
    return visible(state, key)?.row && !isTempId(id) ? { type, id } : { type };
  });

/** The entity that lost a field to the error at `path`, and all that the field would have held. */
export function lostAt(
  model: Model,
  root: Selection,
  data: unknown,
  path: readonly (string | number)[],
): InvalidTarget[] {
  let owner: InvalidTarget[] = [];
  let field: Field | undefined;
  let value = data;
  for (const step of path) {
    if (isObject(value)) {
      const selection: Selection = field?.select(value.__typename as string) ?? root;
      const id = selection.idOf(value);
      if (isId(id)) owner = [{ type: selection.type.name, id }];
      field = selection.fields.find(({ alias }) => alias === step);
    }
    value = Object(value)[step];
    if (!field || field.isLeaf || value == null) break;
  }
  return [...owner, ...allOf(model, field ? [field] : [])];
}
