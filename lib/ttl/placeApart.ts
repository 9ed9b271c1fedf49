import { hasSameFields } from '../common/equality';
import { isObject } from '../common/json';
import type { Driver } from '../drivers/driver';
import { layer, partOf, updateLayer, type Layer, type LayeredReducer } from '../drivers/layer';
import { otherCachesIn } from '../kernel/beneath';
import type { Definition } from '../kernel/definition/definition';
import { weakMemo } from '../kernel/definition/runtime';
import type { ReducerContext } from '../kernel/draft/context';
import { addJoiner } from '../kernel/read/locate';
import type { CacheState, Lease, Usage } from '../kernel/records/state';
import type { Table } from '../kernel/records/table';

/** What `withTtl` keeps where its driver says. */
export interface ExpiryState {
  strata: 'expiry';
  /** The name of its cache. */
  cache: string;
  /** Tells whether the cache has since changed without it, as when an app saves the one alone. */
  beside: string;
  leases: Table<Lease>;
  usage: Usage;
}

export const isExpiryPart = (part: unknown): part is ExpiryState =>
  isObject(part) && part.strata === 'expiry';

const summaryOf = ({ tick, entities, results }: CacheState) => `${tick} ${entities} ${results}`;

/** The two parts as one, by the cache's. Readers and the reducer then see the same objects. */
const joinedOf = (definition: Definition) =>
  weakMemo<CacheState, { part: ExpiryState; whole: CacheState }>(definition, 'withExpiry');

function join(definition: Definition, own: CacheState, part: ExpiryState): CacheState {
  // The cache was last reduced with its part inside, so this one is left over.
  if (own.usage) return own;
  const joined = joinedOf(definition);
  let known = joined.get(own);
  if (known?.part !== part) {
    const leases = part.beside === summaryOf(own) ? part.leases : undefined;
    known = { part, whole: { ...own, leases, usage: part.usage } };
    joined.set(own, known);
  }
  return known.whole;
}

/** Whichever of the two is unchanged stays the same object. */
function split(
  definition: Definition,
  whole: CacheState,
  oldOwn?: CacheState,
  old?: ExpiryState,
): [CacheState, ExpiryState] {
  const { leases, usage, ...rest } = whole as Required<CacheState>;
  const own = oldOwn && hasSameFields<CacheState>(oldOwn, rest) ? oldOwn : rest;
  const next: ExpiryState = {
    strata: 'expiry',
    cache: own.origin.name,
    beside: summaryOf(own),
    leases,
    usage,
  };
  const part = old && hasSameFields(old, next) ? old : next;
  joinedOf(definition).set(own, { part, whole });
  return [own, part];
}

/**
 * Wraps a reducer that has expiry's part inside the cache's, so that it lies where `driver` says
 * between actions.
 */
export function placeApart(
  inner: LayeredReducer,
  context: ReducerContext,
  driver: Driver<unknown>,
): LayeredReducer {
  const { definition } = context;
  const others = otherCachesIn(inner, definition);

  function around(
    part: ExpiryState | undefined,
    state: unknown,
    change: (state: unknown) => unknown,
  ): [ExpiryState, unknown] {
    const old = partOf<CacheState>(inner, context, state);
    const joined =
      part && old ? updateLayer(inner, context, state, () => join(definition, old, part)) : state;
    const changed = change(joined);
    if (part && changed === joined) return [part, state];
    const [own, next] = split(definition, partOf<CacheState>(inner, context, changed)!, old, part);
    return [next, updateLayer(inner, context, changed, () => own)];
  }

  const reducer = layer(inner, {
    driver,
    owner: {},
    isOwn: (part): part is ExpiryState => isExpiryPart(part) && !others.includes(part.cache),
    step: (part, state, action) => around(part, state, (joined) => inner(joined, action)),
  });
  reducer.layer!.around = around as Layer['around'];

  addJoiner(definition, driver, (own, part) =>
    isExpiryPart(part) && part.cache === own.origin.name ? join(definition, own, part) : undefined,
  );
  return reducer;
}
