import { kernelActions, type KernelActions } from './actions';
import type { Definition } from './definition/definition';
import type { Writer } from './draft/draft';
import type { Ports } from './draft/ports';
import { kernelWriters } from './write/writers';

/** A capability of a cache. `Actions` are those of an app's own feature. */
export interface Feature<Name extends string = string, Actions = unknown> {
  readonly kind: 'cache';
  readonly name: Name;
  /** For type inference only; never set. */
  readonly adds?: Actions;
}

export type Writers = Record<string, Writer>;

export interface FeatureParts<Name extends string = string, Provided = Ports> {
  name: Name;
  needs?: readonly Feature[];
  /** A port has one provider. */
  ports?: Provided;
  /** By action type. To extend a writer, return one that calls the one `beneath`. */
  writers?(beneath: Writers): Writers;
  /** What it adds to `cache.actions`, or extends there. */
  actions?(definition: Definition, beneath: KernelActions<unknown>): object;
}

export const feature = <Name extends string, Provided = Ports>(
  parts: FeatureParts<Name, NoInfer<Provided>>,
): Feature<Name, never> => ({ ...parts, kind: 'cache' });

/** Adds features to a definition, each once and after those that it needs. Returns the cache's actions. */
export function plugIn(
  definition: Definition,
  features: readonly Feature[],
): KernelActions<unknown> {
  const names = new Set<string>();
  const writers = kernelWriters();
  let actions = kernelActions(definition);

  function add(part: FeatureParts) {
    if (names.has(part.name)) return;
    names.add(part.name);
    part.needs?.forEach(add);
    Object.assign(definition.ports, part.ports);
    Object.assign(writers, part.writers?.({ ...writers }));
    actions = { ...actions, ...part.actions?.(definition, actions) };
  }

  features.forEach(add);
  Object.assign(definition, { features: names, writers });
  return actions;
}
