import { hasSameFields } from '../../common/equality';
import type { Id } from '../../plugin';
import type { Field } from '../document/plan';

/** An object of an answer or of the cache, whose type the caller knows better than we do. */
type Item = never;

/** Each is a map by alias or field name. */
export interface ReadHooks {
  sort?: Record<string, (a: Item, b: Item) => number>;
  filter?: Record<string, (item: Item) => unknown>;
  /** Picks the entities of a `@cached` field. */
  resolveCached?: Record<
    string,
    (
      source: Item,
      args: Item,
    ) => Id | readonly Id[] | ((entity: Item) => unknown) | null | undefined
  >;
  /** Picks the key of a `@live` field's channel. */
  resolveChannelKey?: Record<string, (source: Item, args: Item) => Id | null | undefined>;
}

export const hookOf = <T>(
  hooks: Record<string, T> | undefined,
  { alias, name }: Field,
): T | undefined =>
  hooks &&
  [alias, name].map((it) => (Object.hasOwn(hooks, it) ? hooks[it] : undefined)).find(Boolean);

export const HOOKS = ['sort', 'filter', 'resolveCached', 'resolveChannelKey'] as const;

/** A function that is written inline is new on each call, and may have captured something new. */
export const hasSameHooks = (hooks: ReadHooks = {}, others: ReadHooks): boolean =>
  hooks === others ||
  HOOKS.every((name) => hasSameFields<object>(hooks[name] ?? {}, others[name] ?? {}));
