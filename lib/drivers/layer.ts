import type { UnknownAction } from 'redux';
import { describe, StrataError } from '../common/errors';
import type { Driver } from './driver';
import { wrap } from './wrapDriver';

export type PlainReducer = (state: unknown, action: UnknownAction) => unknown;

/** What an enhanced reducer tells the enhancers around it about the layout of its state. */
export interface Layer {
  inner: PlainReducer;
  /** Stands for the enhancer. A history has none, and neither saves nor replays the parts of those that do. */
  owner: object | undefined;
  get(state: unknown): unknown;
  strip(state: unknown): unknown;
  add(stripped: unknown, own: unknown): unknown;
  /** For a layer that lends its part to those beneath while they change. Gives both as they then are. */
  around?(own: unknown, stripped: unknown, change: (state: unknown) => unknown): [unknown, unknown];
}

export type LayeredReducer = PlainReducer & { layer?: Layer };

interface LayerOptions<Own> {
  driver: Driver<unknown>;
  owner?: object;
  isOwn(part: unknown): part is Own;
  /** Reduces the enhancer's part and the state beneath it. Either may be missing at first. */
  step(own: Own | undefined, state: unknown, action: UnknownAction): [Own, unknown];
}

/** Builds the reducer of an enhancer, whose part the inner reducer never sees. */
export function layer<Own>(inner: PlainReducer, options: LayerOptions<Own>): LayeredReducer {
  const { driver, owner, isOwn, step } = options;
  checkLayerOptions(inner, driver);

  const wraps = 'wraps' in driver;
  const strip = (state: unknown) => driver.set(state, undefined);
  // A stripped state that looks like a wrapper belongs to somebody else, so it is never replaced.
  const add = wraps ? wrap : (state: unknown, own: unknown) => driver.set(state, own);

  function get(state: unknown): Own | undefined {
    const part = state === undefined ? undefined : driver.get(state);
    return isOwn(part) ? part : undefined;
  }

  function assertVacant(state: unknown) {
    if (wraps || state === undefined || driver.get(state) === undefined) return;
    const place = 'key' in driver ? `key "${String(driver.key)}"` : "the driver's place";
    throw new StrataError(
      'driver-conflict',
      `${place} of the state is already in use. Give the enhancer another, as in keyDriver('other').`,
    );
  }

  const reducer: PlainReducer = (state, action) => {
    const own = get(state);
    if (!own) assertVacant(state);
    const stripped = own ? strip(state) : state;
    const [nextOwn, next] = step(own, stripped, action);
    if (nextOwn === own && next === stripped) return state;
    if (next === undefined) {
      throw new StrataError(
        'bad-enhancer',
        `the reducer returned undefined for "${action.type}". Return a state, or null.`,
      );
    }
    if (next !== stripped) assertVacant(next);
    return add(next, nextOwn);
  };

  return Object.assign(reducer, { layer: { inner, owner, get, strip, add } });
}

function checkLayerOptions(inner: unknown, driver: Driver<unknown>): void {
  if (typeof inner !== 'function') {
    throw new StrataError(
      'bad-enhancer',
      `an enhancer takes a reducer, but got ${describe(inner)}.`,
    );
  }
  if (typeof driver?.get !== 'function' || typeof driver.set !== 'function') {
    throw new StrataError(
      'bad-driver',
      `a driver is { get, set }, such as keyDriver('name') returns, but got ${describe(driver)}.`,
    );
  }
}

/** The owners of the layers of a reducer, outermost first. */
export function ownersOf({ layer }: LayeredReducer): (object | undefined)[] {
  return layer ? [layer.owner, ...ownersOf(layer.inner)] : [];
}

/** Changes the part of `owner`, through however many layers lie around it. */
export function updateLayer<Own>(
  reducer: LayeredReducer,
  owner: object,
  state: unknown,
  update: (own: Own) => Own,
): unknown {
  const layer = reducer.layer!;
  const own = layer.get(state) as Own;
  if (layer.owner === owner) {
    const next = update(own);
    return next === own ? state : layer.add(layer.strip(state), next);
  }
  const stripped = layer.strip(state);
  const change = (beneath: unknown) => updateLayer(layer.inner, owner, beneath, update);
  const [nextOwn, next] = layer.around?.(own, stripped, change) ?? [own, change(stripped)];
  return next === stripped && nextOwn === own ? state : layer.add(next, nextOwn);
}

/** Reads the part of `owner`. Unlike a search by name, this finds a cache that a hot reload is about to rename. */
export function partOf<Own>(
  { layer }: LayeredReducer,
  owner: object,
  state: unknown,
): Own | undefined {
  const part = layer!.get(state);
  if (layer!.owner === owner) return part as Own | undefined;
  return partOf(layer!.inner, owner, part ? layer!.strip(state) : state);
}
