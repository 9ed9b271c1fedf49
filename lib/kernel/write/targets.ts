import { describe, StrataError } from '../../common/errors';
import { isObject } from '../../common/json';
import type { Definition } from '../definition/definition';
import { followRenames, visit, type Draft } from '../draft/draft';
import { realId } from '../records/aliases';
import { entityKey, isId, type Id } from '../records/keys';
import type { CacheState } from '../records/state';
import { checkResultKey } from './results';

/** A result, or one entity. */
export type Target<Name extends string = string> = { key: string } | { type: Name; id: Id };

/** What can be made stale: those, a whole type, or every result of an endpoint. */
export type InvalidTarget<Name extends string = string> =
  Target<Name> | { type: Name } | { endpoint: string };

export function checkEntityKey(
  definition: Definition,
  state: CacheState,
  { type, id }: { type: string; id: unknown },
): string {
  definition.requireType(type, 'the action');
  if (isId(id)) return entityKey(type, realId(state, id));
  throw new StrataError(
    'bad-id',
    `the id of ${type} must be a string, or a number below 2^53, but got ${describe(id)}.`,
  );
}

/** Checks an entity that an action names, and gives the key that it has by now. */
export function currentKey(draft: Draft, entity: { type: string; id: unknown }): string {
  return followRenames(draft, visit(draft, checkEntityKey(draft.definition, draft.base, entity)))
    .key;
}

export function checkTargetKey(definition: Definition, state: CacheState, target: Target): string {
  if (!isObject(target) || !('key' in target || 'type' in target)) {
    throw new StrataError(
      'bad-action',
      `a target is { key } or { type, id }, but got ${describe(target)} with neither.`,
    );
  }
  return 'key' in target ? checkResultKey(target.key) : checkEntityKey(definition, state, target);
}
