import type { UnknownAction } from 'redux';
import {
  collect,
  forEachTarget,
  isResultKey,
  itemsOf,
  lookup,
  resultKey,
  stampsOf,
  transactionOf,
  typeOfKey,
  visit,
  writeConfirmed,
  type CacheState,
  type Entry,
} from '../plugin';
import { resultName, stampAt, type ApiContext, type Queries } from './api/context';

/** The api's part of the state. */
export interface Slice {
  queries?: Queries;
  mutations?: object;
  config?: { middlewareRegistered?: unknown };
}

const isBlank = (object = {}) => Object.keys(object).length === 0;

/** Whether an action has reset an api, by its own means or through the app's root reducer. */
export function isReset(path: string, action: UnknownAction, before?: Slice, after?: Slice) {
  if (action.type === `${path}/resetApiState`) return true;
  // A history that replays the api's actions makes its part anew.
  if (!before || before === after || transactionOf(action)) return false;
  if (before.config?.middlewareRegistered && !after?.config?.middlewareRegistered) return true;
  const isRemoval = action.type.startsWith(`${path}/`) && /\/remove\w+Result$/.test(action.type);
  const isNew = before.queries !== after?.queries || before.mutations !== after?.mutations;
  return isNew && !isRemoval && isBlank(after?.queries) && isBlank(after?.mutations);
}

/**
 * Deletes at once the api's results, whatever only they reached, and all else that it brought. An app
 * resets its api when the user changes, and the old user's fields must not turn up for the new one.
 */
export function dropData(context: ApiContext, before: CacheState): CacheState {
  const prefix = resultKey(resultName(context, ''));
  const isOwn = (key: string) => key.startsWith(prefix);
  const isBrought = (entry?: Entry) =>
    !!entry && stampsOf(entry).some(({ source }) => source === context.path);
  const records = itemsOf(before.records).filter((it) => isOwn(it.key) || isBrought(it));
  const keys = new Set(records.map(({ key }) => key));
  for (const key of keys) {
    forEachTarget(context.definition, lookup(before.records, key), (target) => keys.add(target));
  }
  const { held = [], retained = {} } = before.usage ?? {};
  const inUse = new Set([...held.filter((key) => !isOwn(key)), ...Object.keys(retained)]);
  const ended = [...keys].filter((key) => !inUse.has(key)).map((key) => ({ key, since: null }));
  // Without `withTtl` nothing else is ever collected, so all the rest counts as in use.
  const isKept = (key: string) => inUse.has(key) || (!before.leases && !keys.has(key));
  const state = collect(context, before, ended, { has: isKept });

  // Entries with local edits keep their own copies, so they can do without what they share with this api.
  const shared = [...keys].filter((it) => !isResultKey(it) && isBrought(lookup(state.records, it)));
  if (!context.isLocal || shared.length === 0) return state;
  return writeConfirmed(context, state, stampAt(context, state.tick), (draft) => {
    for (const key of shared) {
      visit(draft, key).item = undefined;
      draft.marked.add(typeOfKey(key));
    }
  });
}
