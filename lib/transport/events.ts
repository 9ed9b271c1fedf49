import type { RefetchOptions } from '../common/refetchOptions';
import { reach } from '../freshness/deadlines';
import type { Definition } from '../kernel/definition/definition';
import { cacheAction, INVALIDATE } from '../kernel/draft/actionTypes';
import { findCache } from '../kernel/read/locate';
import { idOfKey, isResultKey, nameOfResult, typeOfKey } from '../kernel/records/keys';
import type { Entry } from '../kernel/records/state';
import { itemsOf, lookup } from '../kernel/records/table';
import type { Target } from '../kernel/write/targets';
import type { TransportContext } from './context';
import { usualOptions } from './delivery/policy';
import { browserFocus, onReconnect } from './delivery/signals';

// Stale data that is in use is fetched again, so an event only has to make data stale.

export function watchEvents(context: TransportContext): void {
  const { online, policy } = context.network;
  watchFocus(context, usualOptions(policy.options));
  watchSignIns(context);
  if (policy.options.refetchOnReconnect) onReconnect(online, () => invalidate(context, () => []));
}

/** While an account was away, its loads failed, or got what a stranger sees. */
function watchSignIns(context: TransportContext): void {
  const { accounts, network } = context;
  let last: string | undefined;
  accounts.listeners.add(() => {
    if (!accounts.current) return;
    network.signIns++;
    const isBack = accounts.current === last;
    last = accounts.current;
    if (isBack) invalidate(context, () => []);
  });
}

/** Listens from when the transport, or some reader, first asks for it. */
export function watchFocus(context: TransportContext, options: RefetchOptions): void {
  const { policy } = context.network;
  if (policy.isWatchingFocus || ageOf(options.refetchOnFocus) === Infinity) return;
  policy.isWatchingFocus = true;
  const own = policy.options.refetchOnFocus;
  const subscribe = typeof own === 'function' ? own : browserFocus;
  subscribe(() => invalidate(context, (definition) => staleOnFocus(context, definition)));
}

/** As for the action, no targets mean everything. It is `local`, since it is no news for other tabs. */
function invalidate(context: TransportContext, find: (it: Definition) => Target[] | undefined) {
  for (const definition of context.caches.values()) {
    const targets = find(definition);
    if (targets) context.dispatch(cacheAction(definition, INVALIDATE, { targets, local: true }));
  }
}

const ageOf = (setting: RefetchOptions['refetchOnFocus']) =>
  typeof setting === 'number' ? setting : setting ? 0 : Infinity;

function staleOnFocus({ network, getState }: TransportContext, definition: Definition) {
  const { policy, clock } = network;
  const usual = usualOptions(policy.options).refetchOnFocus;
  const ages = new Map<string, number>();
  for (const [key, readers] of [...policy.readers].flatMap((of) => [...of(definition.name)])) {
    const own = readers.map(({ refetchOnFocus }) => ageOf(refetchOnFocus ?? usual));
    ages.set(
      key,
      own.reduce((a, b) => Math.min(a, b), ages.get(key) ?? Infinity),
    );
  }
  if (ageOf(usual) === 0 && [...ages.values()].every((age) => age === 0)) return [];

  const state = findCache(definition, getState());
  if (!state) return undefined;
  function isOld({ key, row, stamp }: Entry): boolean {
    const age = ages.get(key) ?? ageOf(usual);
    return age === 0 || (!row?.loading && clock.now() - (stamp.at ?? Infinity) >= age);
  }
  const entriesOf = (keys: Iterable<string>) =>
    [...keys].flatMap((key) => lookup(state.records, key) ?? []);
  const results =
    ageOf(usual) === Infinity
      ? entriesOf(ages.keys())
      : itemsOf(state.records).filter(({ key }) => isResultKey(key));
  const targets: Target[] = results.filter(isOld).map(({ key }) => ({ key: nameOfResult(key) }));

  // An entity that is shown by itself goes by its own age, unless a result that is spared shows it.
  const alone = entriesOf(state.usage?.held ?? []).filter(
    (it) => !isResultKey(it.key) && isOld(it),
  );
  const spared = results.flatMap((it) => (alone.length === 0 || isOld(it) ? [] : it.key));
  const kept = new Set(reach(definition, state, spared));
  for (const entry of alone)
    if (!kept.has(entry)) targets.push({ type: typeOfKey(entry.key), id: idOfKey(entry.key) });
  return targets.length > 0 ? targets : undefined;
}
