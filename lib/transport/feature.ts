import type { UnknownAction } from 'redux';
import { StrataError } from '../common/errors';
import { DEFINITION, definitionOf, type Definition } from '../kernel/definition/definition';
import type { TransportContext } from './context';
import type { TransportOptions } from './options';

/** A capability of a transport. `Dispatch` is what it adds to the store's `dispatch`. */
export interface TransportFeature<Name extends string = string, Dispatch = unknown> {
  readonly kind: 'transport';
  readonly name: Name;
  /** For type inference only; never set. */
  readonly dispatch?: Dispatch;
}

/** What a feature does for one store. */
export interface Handler {
  /** Takes a request of its kind. What it throws becomes the request's failure. */
  submit(action: UnknownAction, next: (action: unknown) => unknown): unknown;
  /** Runs before the reset of a cache reaches the reducer, or else as soon as that shows. */
  reset(cache: string): void;
  /** Runs before the caches are reset for another account, and what it returns afterwards. */
  switchAccount?(): () => void;
}

export interface Startable {
  start(context: TransportContext, options: TransportOptions): Handler;
}

export const transportFeature = <Name extends string>(name: Name, start: Startable['start']) => ({
  kind: 'transport' as const,
  name,
  start,
});

/** The cache that a `load` or a `mutate` is for, which the transport then knows. */
export function meetCache({ caches }: TransportContext, action: UnknownAction): Definition {
  if (!(DEFINITION in action)) {
    throw new StrataError(
      'bad-action',
      `"${action.type}" does not survive a copy through JSON. Dispatch what cache.actions returned.`,
    );
  }
  const definition = definitionOf(action);
  caches.set(definition.name, definition);
  return definition;
}
