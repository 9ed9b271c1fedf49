import { describe, StrataError } from '../../common/errors';
import { getOwn, isObject, toList, type Fields } from '../../common/json';
import { listOf } from '../definition/layout';
import {
  ANSWER,
  INVALIDATE,
  MERGE,
  MUTATE,
  MUTATE_SUCCESS,
  RECEIVE,
  REMOVE,
  type CacheAction,
} from '../draft/actionTypes';
import { followRenames, visit, type Draft, type Writer } from '../draft/draft';
import { inputError } from '../draft/input';
import { portsOf } from '../draft/ports';
import { mergeEntities } from '../normalize/normalize';
import { removeEntities } from '../normalize/removal';
import { warnOfMissingTargets } from '../normalize/warnings';
import { EVERYTHING } from '../records/keys';
import type { Shape } from '../records/shape';
import { checkResultKey, receive } from './results';
import { checkTargetKey, currentKey, type InvalidTarget, type Target } from './targets';

/** Writes cache actions to a draft, in order. */
export function writeActions(draft: Draft, actions: unknown): void {
  writeAll(draft, { actions });
  if (process.env.NODE_ENV !== 'production') warnOfMissingTargets(draft);
}

function writeAll(draft: Draft, { actions }: { actions: unknown }): void {
  for (const action of toList(actions)) {
    if (!action) continue;
    const { type, payload } = action as CacheAction;
    const writer = getOwn(draft.definition.writers, type) as Writer | undefined;
    if (!writer) {
      throw new StrataError(
        'bad-action',
        `a guess or a handler must give cache actions that write, but got ${describe(type ?? action)}. ` +
          'Use receive, merge, remove, insert, move, detach, patch or invalidate.',
      );
    }
    // An action may undo what an earlier one wrote.
    draft.dropsInput ||= draft.visits.length > 0;
    writer(draft, payload as never);
    finishAction(draft);
  }
}

export function finishAction(draft: Draft): void {
  for (;;) {
    portsOf(draft).settleLinks?.(draft);
    if (draft.deferred.length === 0) return;
    for (const step of draft.deferred.splice(0)) step();
  }
}

function byType(value: unknown, action: string): [string, unknown][] {
  if (isObject(value)) return Object.entries(value).filter(([, items]) => items !== undefined);
  throw new StrataError(
    'bad-action',
    `${action}() takes an object keyed by type, as in { Issue: ... }, but got ${describe(value)}.`,
  );
}

function merge(draft: Draft, payload: { entities: Fields }): void {
  for (const [name, value] of byType(payload.entities, 'merge')) {
    draft.definition.requireType(name, 'merge()');
    const slot = draft.definition.slotOf(name);
    const isList = Array.isArray(value);
    const place = { subject: 'merge()', path: [name] };
    const stored = toList(mergeEntities(draft, isList ? listOf(slot) : slot, value, place, 'app'));

    const index = stored.findIndex((key) => typeof key !== 'string');
    if (index < 0) continue;
    const at = { ...place, path: isList ? [name, index] : [name] };
    const fix = `Give it one, or set types.${name}.id.`;
    throw inputError('bad-id', at, 'an entity with an id', stored[index], fix);
  }
}

function remove(draft: Draft, { ids }: { ids: Fields }): void {
  const keys = byType(ids, 'remove').flatMap(([type, value]) =>
    toList(value).map((id) => currentKey(draft, { type, id })),
  );
  removeEntities(draft, keys);
}

function invalidate(draft: Draft, { targets }: { targets: InvalidTarget[] }): void {
  if (targets.length === 0) draft.marked.add(EVERYTHING);
  for (const target of targets) {
    if (isObject(target) && 'type' in target && !('id' in target)) {
      draft.marked.add(draft.definition.requireType(target.type, 'invalidate()').name);
    } else if (isObject(target) && 'endpoint' in target) {
      // The keys of an endpoint's results all start like this.
      draft.marked.add(`${checkResultKey(target.endpoint)}(`);
    } else {
      const given = checkTargetKey(draft.definition, draft.base, target as Target);
      draft.marked.add(followRenames(draft, visit(draft, given)).key);
    }
  }
}

function answer(draft: Draft, payload: { shape: Shape; data: unknown }): void {
  const { shape, data } = payload;
  const place = { subject: 'the answer', path: ['data'] };
  mergeEntities(draft, draft.definition.slotOf(shape), data, place);
}

/** A function, because a bundler cannot drop an unused object with computed keys. */
export const kernelWriters = (): Record<string, Writer> => ({
  [RECEIVE]: receive,
  [MERGE]: merge,
  [REMOVE]: remove,
  [INVALIDATE]: invalidate,
  [ANSWER]: answer,
  [MUTATE]: writeAll,
  [MUTATE_SUCCESS]: writeAll,
});
