import { describe, StrataError } from '../common/errors';
import { checkFunction, checkOptions } from '../common/options';
import { kernelActions, type KernelActions } from '../kernel/actions';
import { cacheAction, type CacheAction } from '../kernel/draft/actionTypes';
import type { Draft } from '../kernel/draft/draft';
import { readLazily } from '../kernel/draft/readLazily';
import { feature, type Feature } from '../kernel/feature';
import type { Read, Writes } from '../kernel/withEntities';
import { writeActions } from '../kernel/write/writers';
import { FEATURE_ACTIONS } from './providers';

/** What an action of an app's feature works with. */
export interface FeatureTools<Entities = Record<string, unknown>> {
  /** Reads an entity as it stands beneath the action. */
  read: Read<Entities>;
  actions: KernelActions<Entities>;
}

/** Annotate `payload`, and `tools` as `FeatureTools`. It must be pure: a guess may run many times. */
type Step = (payload: never, tools: never) => Writes;

type ActionsOf<Steps extends Record<string, Step>> = {
  [Name in keyof Steps]: Parameters<Steps[Name]> extends []
    ? () => CacheAction
    : (payload: Parameters<Steps[Name]>[0]) => CacheAction;
};

/**
 * Makes a feature of an app's own. Each of `steps` becomes one of `cache.actions`, and turns its
 * payload into the kernel's actions. Their names are stored with queued writes, so keep them.
 */
export function defineFeature<Name extends string, Steps extends Record<string, Step>>(
  name: Name,
  steps: Steps,
): Feature<`app/${Name}`, ActionsOf<Steps>> {
  if (typeof name !== 'string' || !name) {
    throw new StrataError(
      'bad-option',
      `defineFeature() first takes a name, but got ${describe(name)}.`,
    );
  }
  checkOptions(steps, `the feature "${name}"`);
  const entries = Object.entries(steps);
  for (const [action, step] of entries) checkFunction(step, `${name}.${action}`);
  const typeOf = (action: string) => `strata/app/${name}/${action}`;

  const writerOf =
    (step: Step) =>
    (draft: Draft, { payload }: { payload: never }) => {
      const tools = { read: readLazily(draft), actions: kernelActions(draft.definition) };
      writeActions(draft, step(payload, tools as never));
    };

  return feature({
    name: `app/${name}` as const,
    writers: () =>
      Object.fromEntries(entries.map(([action, step]) => [typeOf(action), writerOf(step)])),
    actions(definition, beneath) {
      const taken = entries.find(([action]) =>
        Object.hasOwn({ ...FEATURE_ACTIONS, ...beneath }, action),
      );
      if (taken) {
        throw new StrataError(
          'bad-option',
          `the feature "${name}" has an action "${taken[0]}", whose name is taken. Rename it.`,
        );
      }
      const creatorOf = (action: string) => (payload: unknown) =>
        cacheAction(definition, typeOf(action), { payload });
      return Object.fromEntries(entries.map(([action]) => [action, creatorOf(action)]));
    },
  });
}
