import type { MiddlewareAPI } from 'redux';
import type { Clock } from '../common/clock';
import type { Definition } from '../entities/definition/definition';
import { trimGraph } from '../entities/read/graph';
import { findCache } from '../entities/read/locate';
import type { CacheState } from '../entities/records/state';
import { isEmpty } from '../entities/records/table';
import { cacheAction, PROBE, SWEEP } from '../entities/write/actionTypes';
import { ledgerAt, nextDeadline, oldestLease } from './ledger';
import { readsOf } from './reads';
import type { TtlState } from './sweep';

/** Deadlines closer together than this many ms share one sweep. */
const GAP = 50;

/** How often to look whether a store that ignored a probe has moved on, in ms. */
const STALL = 1000;

export interface Sweeper {
  /** Call it after each action. */
  notice(): void;
  wake(): void;
}

/** Runs one timer, for the next time at which a sweep has work to do. */
export function createSweeper(definition: Definition, store: MiddlewareAPI, clock: Clock): Sweeper {
  const current = () => findCache(definition, store.getState());
  const sweeper = { notice, wake };
  // Some React Native engines have no WeakRef. There the timer keeps the store, as the app does.
  const self = typeof WeakRef === 'function' ? new WeakRef(sweeper) : { deref: () => sweeper };
  let seen = current();
  let timer: { time: number; cancel(): void } | undefined;
  let lastWake = -Infinity;
  let lastSweep = clock.now() - GAP;
  let isUrgent = false;
  let isProbing = false;
  /** The state before an unanswered probe. DevTools shows a past one while it travels in time. */
  let probed: CacheState | undefined;

  function wakeAt(time: number) {
    if (time >= (timer?.time ?? Infinity)) return;
    timer?.cancel();
    timer = { time, cancel: scheduleWeakly(clock, self, Math.max(0, time - clock.now())) };
  }

  function notice() {
    // Until the cache appears, as on a lazy route, the search for it is left to the timer.
    const state = seen && current();
    if (state && state === seen) return;
    if (state && seen) {
      isUrgent ||= state.lastMark > seen.lastMark || state.usage?.retained !== seen.usage?.retained;
      seen = state;
    }
    if (!isProbing) wakeAt(isUrgent ? -Infinity : Math.min(lastWake, clock.now()) + GAP);
  }

  /** Each round takes two turns of the timer: one sends the probe, and the next sweeps. */
  function wake() {
    const now = clock.now();
    timer = undefined;
    lastWake = now;
    seen = current();
    if (isProbing) return sweepAfterProbe(now);
    if (!seen?.usage) return;
    if (ignoresProbe()) return wakeAt(now + STALL);

    const due = isUrgent ? now : nextRound(seen as TtlState, now);
    if (due > now) wakeAt(due);
    else probe(now);
  }

  const ignoresProbe = () => seen === probed;

  function nextRound(state: TtlState, now: number): number {
    const earliest = Math.min(lastSweep, now) + GAP;
    return Math.max(earliest, nextWork(definition, state, lastSweep));
  }

  function probe(now: number) {
    isUrgent = false;
    isProbing = true;
    probed = seen;
    // React tells nested containers of a change only after their parents have rendered.
    wakeAt(now);
    store.dispatch(cacheAction(definition, PROBE, { now }));
  }

  function sweepAfterProbe(now: number) {
    lastSweep = now;
    try {
      // With no open probe nobody has said what is in use, and a sweep would release it all.
      if (ignoresProbe()) return;
      probed = undefined;
      if (!seen?.usage?.probing) return;
      store.dispatch(cacheAction(definition, SWEEP, { now, reads: readsOf(seen) }));
      if (seen) trimGraph(definition, seen);
    } finally {
      isProbing = false;
      if (isUrgent) wakeAt(now);
      else if (seen?.usage && !isIdle(seen)) wakeAt(now + GAP);
    }
  }

  if (seen && !isEmpty(seen.records)) wakeAt(-Infinity);
  return sweeper;
}

const isIdle = (state: CacheState) => isEmpty(state.leases) && state.usage!.held.length === 0;

function nextWork(definition: Definition, state: TtlState, lastSweep: number): number {
  if (isIdle(state)) return Infinity;
  const { now, keepUnused, maxEntities } = state.usage;
  const ledger = ledgerAt(definition, state);
  const oldest = oldestLease(state.leases);
  const isOverfull = oldest < Infinity && state.entities > (maxEntities ?? Infinity);
  if (isOverfull || oldest === -Infinity || ledger.untimed.size > 0) return -Infinity;

  // Mounting and unmounting dispatch nothing, so only a probe can find out about them.
  const probeEvery = keepUnused === 0 ? 1000 : Math.min((keepUnused ?? Infinity) / 4, 60_000);
  return Math.min(
    nextDeadline(ledger, now),
    oldest + (keepUnused ?? Infinity),
    lastSweep + probeEvery,
  );
}

/** The timer must not keep the store alive, so it is made where no closure can reach that. */
function scheduleWeakly(clock: Clock, sweeper: Pick<WeakRef<Sweeper>, 'deref'>, delay: number) {
  return clock.schedule(() => sweeper.deref()?.wake(), delay, { background: true });
}
