import { describe, StrataError } from '../common/errors';
import { checkFunction, checkOptions } from '../common/options';
import {
  cacheAction,
  copyJson,
  definitionOf,
  EVERYTHING,
  guard,
  INVALIDATE,
  memo,
  portsOf,
  RESET,
  type CacheWith,
  type Definition,
  type Draft,
} from '../plugin';
import { watchAccount, type AccountOf, type Store } from './accounts';
import { openChannel, type Heard } from './channel';
import { noteDraft } from './log';
import { fits, type News } from './news';
import { take, TAKE, type Taken } from './take';
import { watch } from './watch';

export interface SyncTabsOptions<State = unknown> {
  /** Tabs with the same name follow each other. Give each cache its own. The default is `'strata'`. */
  name?: string;
  /** Change it when your data changes form. News from another version only makes data stale. */
  version?: string | number;
  /** Who is signed in, for a store whose `transportMiddleware` does not say. */
  account?: AccountOf<State>;
}

/** That of `News`. */
const FORMAT = 1;

/** Passes confirmed writes, removals, invalidations and resets between tabs. Returns `stop`. */
export function syncTabs<Entities, State>(
  store: Store<State>,
  cache: CacheWith<Entities>,
  options: SyncTabsOptions<NoInfer<State>> = {},
): () => void {
  checkOptions(options, 'syncTabs()', ['name', 'version', 'account']);
  const { name = 'strata', account } = options;
  if (typeof name !== 'string')
    throw new StrataError('bad-option', `name must be a string, but got ${describe(name)}.`);
  if (account !== undefined) checkFunction(account, 'account');
  const definition = definitionOf(cache);
  if (typeof BroadcastChannel === 'undefined') return () => {};

  const version = `${FORMAT} ${definition.name} ${options.version ?? ''}`;
  const own = watch(definition, store, watchAccount(store, account), (...message) =>
    channel.post(...message),
  );
  const channel = openChannel(name, version, (message) => guard(() => hear(message)));
  const write = (news: Taken, at: number) => own.dispatch(cacheAction(definition, TAKE, news), at);
  const doubt = () => write({ records: [], removed: [], marks: [EVERYTHING] }, Date.now());

  function hear(message: Heard): void {
    own.look();
    const { owner } = own.account();
    const isOurs = message.account === owner;
    // A tab that has yet to learn who is signed in may hold that account's data.
    if (message.isReset && (isOurs || owner === undefined))
      own.dispatch(cacheAction(definition, RESET, {}), message.at);
    // What was missed may be ours, even if its tab has changed accounts since.
    else if ((isOurs && !takeNews(message)) || message.isAfterGap) doubt();
  }

  function takeNews({ tab, at, ...message }: Heard): boolean {
    try {
      const news = copyJson(message.news, { subject: 'a message', path: [] }) as News;
      if (message.version !== version || !fits(definition, news)) return false;
      const isAfter = (time: number) => (time === at ? channel.tab > tab : time > at);
      write(own.weigh(own.state(), news, tab, isAfter), at);
      return true;
    } catch {
      return false;
    }
  }

  const controller = new AbortController();
  const { signal } = controller;
  const look = () => signal.aborted || guard(own.look);
  // A page that was frozen, or in the back/forward cache, may have missed the last message.
  globalThis.document?.addEventListener?.('resume', doubt, { signal });
  globalThis.addEventListener?.('pageshow', (event) => event.persisted && doubt(), { signal });
  const unsubscribe = store.subscribe(look);
  const watchers = memo(definition, 'tabWatchers', () => extend(definition)).add(look);

  return () => {
    look();
    controller.abort();
    watchers.delete(look);
    unsubscribe();
    channel.close();
  };
}

/** Adds the feature to a cache that is in use. Gives the functions to call after a confirmed change. */
function extend(definition: Definition) {
  const watchers = new Set<() => void>();
  let isDue = false;
  const { writers } = definition;
  const invalidate = writers[INVALIDATE]!;
  writers[TAKE] = take;
  writers[INVALIDATE] = (draft: Draft, payload: { local?: boolean }) => {
    draft.notes.isLocal ||= payload.local;
    invalidate(draft as never, payload as never);
  };
  portsOf({ definition }).beforeConfirm = (draft) => {
    noteDraft(draft);
    // Redux Toolkit holds notifications back until the next frame, and a hidden tab has none.
    if (isDue || watchers.size === 0) return;
    isDue = true;
    void Promise.resolve().then(() => {
      isDue = false;
      for (const look of watchers) look();
    });
  };
  return watchers;
}
