import { checkFunction, checkLifetime, checkOptions, checkSignal } from '../../common/options';
import { checkRefetchOptions, REFETCH_OPTIONS } from '../../common/refetchOptions';
import { resultKey, watchFocus } from '../../plugin';
import type { QueryOptions } from '../client';
import type { ClientContext } from '../context';
import { requireKind } from '../document/checkVariables';
import { operationOf } from '../document/compileOperation';
import type { Operation } from '../document/operation';
import { textOf, type Document } from '../document/parseDocument';
import { HOOKS } from '../read/hooks';
import { canonical } from '../values';
import { BORN } from './life';
import { withOwnVariables } from './variables';
import { note, type Watcher } from './watcher';

const OPTIONS = [
  ...'variables operationName op key forceFetch localOnly signal transport'.split(' '),
  ...'mutationHandlers customMutations subscriber ttl'.split(' '),
  ...REFETCH_OPTIONS,
  ...HOOKS,
];

/** Without `withTtl` no sweep forgets watchers, so past this many the idle ones go. */
const CROWD = 1000;

export interface Watchers {
  /** Finds or makes the watcher for a call. Throws for a wrong document or option. */
  obtain(document: Document, options: QueryOptions): Watcher;
  all(): Watcher[];
  forget(test: (watcher: Watcher) => boolean): void;
}

/** A lone function in place of a map would be ignored in silence. */
function checkFunctionMaps(options: QueryOptions): void {
  for (const option of [...HOOKS, 'mutationHandlers'] as const) {
    const map = checkOptions(options[option] ?? {}, `${option}, which holds functions by name,`);
    for (const name in map) if (map[name]) checkFunction(map[name], `${option}.${name}`);
  }
}

export function createWatchers(
  context: ClientContext,
  methodsOf: (self: () => Watcher) => Pick<Watcher, 'setVariables' | 'refetch'>,
  isIdle: (watcher: Watcher) => boolean,
): Watchers {
  const { model } = context;
  const watchers = new Map<string, Watcher>();
  /** A new watcher starts from a sibling's reading, so rows keep identity when variables change. */
  const latest = new Map<Operation, Watcher>();
  /** Numbers the signals, since one caller's must not abort another's query. */
  const signals = new WeakMap<AbortSignal, number>();
  let lastSignal = 0;
  let limit = CROWD;

  function forget(test: (watcher: Watcher) => boolean) {
    for (const [id, watcher] of watchers) {
      if (!test(watcher)) continue;
      watchers.delete(id);
      note(watcher, { type: 'forgotten' });
      if (latest.get(watcher.operation) === watcher) latest.delete(watcher.operation);
    }
  }

  function obtain(document: Document, options: QueryOptions): Watcher {
    checkOptions(options, 'query()', OPTIONS);
    const { variables = {}, operationName, op, key, localOnly, signal } = options;
    const operation = requireKind(
      operationOf(model, { query: textOf(document), operationName }),
      'query',
    );
    const caller = operation.id + canonical([op, key, checkOptions(variables ?? {}, 'variables')]);
    const hooks = HOOKS.map((name) => options[name]);
    checkSignal(signal);
    if (signal && !signals.has(signal)) signals.set(signal, ++lastSignal);
    const timing = [
      options.ttl,
      options.refetchOnFocus,
      options.refetchWhenHidden,
      options.abortOnUnmount,
    ];
    const id = `${caller}${!localOnly}${timing},${signal ? signals.get(signal) : ''}${hooks.some(Boolean) ? canonical(hooks) : ''}`;
    const known = watchers.get(id);
    if (known) return known;
    checkFunctionMaps(options);
    checkLifetime(options.ttl, 'ttl');
    checkRefetchOptions(options);
    watchFocus(context, options);

    if (watchers.size >= limit) {
      forget(isIdle);
      limit = Math.max(CROWD, watchers.size * 2);
    }
    const watcher: Watcher = {
      operation,
      options: withOwnVariables(options),
      changesKey: resultKey(`variables:${caller}`),
      life: BORN,
      lastRead: 0,
      reading: latest.get(operation)?.reading,
      ...methodsOf(() => watcher),
    };
    watchers.set(id, watcher);
    latest.set(operation, watcher);
    return watcher;
  }

  return { obtain, forget, all: () => [...watchers.values()] };
}
