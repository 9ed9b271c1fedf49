import { copyRequest } from '../../common/copyRequest';
import type { AnswerInfo, RequestSettings } from '../../common/requestSettings';
import type { Definition } from '../../kernel/definition/definition';
import { checkFeatures, requireFeature } from '../../kernel/definition/featureChecks';
import { memo } from '../../kernel/definition/runtime';
import { MUTATE, type CacheAction } from '../../kernel/draft/actionTypes';
import { portsOf } from '../../kernel/draft/ports';
import type { Id } from '../../kernel/records/keys';
import type { Shape } from '../../kernel/records/shape';
import type { InvalidTarget } from '../../kernel/write/targets';
import { transportAction } from './transportAction';

export interface MutateOptions<S = Shape> extends RequestSettings {
  /** Goes to `send` as it was at the call, though instances of your own classes are not copied. */
  request: unknown;
  /** The guess, shown until the server answers. */
  optimistic?: readonly CacheAction[];
  /** Describes the answer, whose entities are merged. */
  shape?: S;
  /** Reshapes the answer before it is read. If it throws, the write fails. `args` is `meta.args`. */
  transform?(answer: unknown, info: AnswerInfo, args?: unknown): unknown;
  /** Each `tempId()` that an id in the answer replaces. */
  creates?: string | readonly string[];
  /** The id that the entity in the answer had before this write. */
  replaces?: Id;
  /** What goes stale once the server has, or may have, applied the write. */
  invalidates?: readonly InvalidTarget[];
  /** Orders this write with the others of the same name, instead of by what it touches. */
  queue?: string | null;
  /** Takes the place of an earlier write with the same key, if that has not left yet. `null` is no key. */
  supersedes?: string | null;
  /** `false` keeps the write out of storage. That is the default with `offline: 'fail'`. */
  persist?: boolean;
  /** Is `meta.endpoint` of the write's start, success and failure actions. */
  name?: string;
  /** Joins the `meta` of those actions. It is stored with the write, so it must be JSON. */
  meta?: object;
}

export type Transform = NonNullable<MutateOptions['transform']>;

/** Refuses a write that the cache lacks a feature for. */
export function checkWritable(definition: Definition, options: object): void {
  for (const name of ['requests', 'transactions']) requireFeature(definition, name, 'a write');
  checkFeatures(definition, options);
}

export function mutateAction(definition: Definition, { transform, ...options }: MutateOptions) {
  checkWritable(definition, options);
  const { toGuess } = portsOf({ definition });
  if (options.optimistic && toGuess) options.optimistic = toGuess(options.optimistic);
  return transportAction(definition, MUTATE, copyRequest(options), { transform });
}

/** The functions of an endpoint. They cannot be stored, so a write finds them by its name. */
interface Registration {
  transform?: Transform;
  guess?(args: unknown, edit: object): unknown;
  /** Wakes the writes from storage that are waiting for it. */
  listeners: Set<() => void>;
}

export function registrationOf(definition: Definition, name: string): Registration {
  const byName = memo(definition, 'transforms', () => new Map<string, Registration>());
  if (!byName.has(name)) byName.set(name, { listeners: new Set() });
  return byName.get(name)!;
}

export function register(
  definition: Definition,
  name: string,
  { transform = (answer) => answer, guess }: Omit<Registration, 'listeners'>,
): void {
  const registration = Object.assign(registrationOf(definition, name), { transform, guess });
  registration.listeners.forEach((listener) => listener());
}
