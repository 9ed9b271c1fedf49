import { checkFunction } from '../../common/options';
import type { AttemptContext } from '../delivery/send';
import { tokenError, type HttpError } from './failures';

/** Declared as a method, so that an app may annotate `getState` with its own state. */
export type FromStore<Result> = { call(store: { getState(): unknown }): Result }['call'];

export interface ServerAnswer<Body = unknown> {
  status: number;
  headers: Headers;
  /** Parsed JSON, text, or null for none. */
  body: Body;
}

/** A body of which any field may be asked for, as in `body?.code`. */
type Loose = { [field: string]: unknown } | (string & { [field: string]: undefined }) | null;

export interface SignInOptions {
  /**
   * Which answers mean "signed out", in place of a 401. With it, a write that gets one waits and is
   * tried again for as long as it takes.
   */
  isUnauthorized?(answer: ServerAnswer<Loose>): boolean;
  /** Called once for all the requests that met such an answer. Each is sent again when it resolves. */
  onUnauthorized?: FromStore<unknown>;
}

export const SIGN_IN_OPTIONS = ['isUnauthorized', 'onUnauthorized'] as const;

export function checkSignIn(options: SignInOptions): void {
  for (const name of SIGN_IN_OPTIONS)
    if (options[name] !== undefined) checkFunction(options[name], name);
}

/** What a protocol knows of its answers. */
export interface SignInRules {
  /** Stands in for the app's `isUnauthorized`. The default is a 401. */
  isUnauthorized?(answer: ServerAnswer): boolean;
  /** False for an answer which shows that the server may have acted. */
  mayRepeat?(answer: ServerAnswer): boolean;
  /** `false` lets such an answer fail the request. */
  reauthorize?: boolean;
}

/** One try at a request. It has no `answer` if nothing came that could be about the sign-in. */
interface Try {
  answer?: ServerAnswer;
  toError(): HttpError;
}

/**
 * Calls `ask`, and once more if it is turned away and `onUnauthorized` resolves. Gives the last
 * try, or throws an `unsent` failure for a request that is to be tried later.
 */
export async function withSignIn<T extends Try>(
  ask: () => Promise<T>,
  rules: SignInRules,
  options: SignInOptions,
  context: Partial<AttemptContext>,
): Promise<T & { isTurnedAway?: boolean }> {
  const { onUnauthorized } = options;
  const store = { getState: () => context.getState?.() };
  const renew = renewalFor(options, () => onUnauthorized!(store));
  const mayWait = !!options.isUnauthorized && context.idempotencyKey !== undefined;

  for (let mayRenew = !!onUnauthorized; ;) {
    const signIns = context.signIns?.();
    const tried = await ask();
    if (!tried.answer || !(await isTurnedAway(tried.answer, rules, options))) return tried;
    const last = { ...tried, isTurnedAway: true };
    if (rules.reauthorize === false) return last;
    if (signIns !== context.signIns?.()) {
      // It says nothing of the sign-in that came meanwhile.
      await context.hold!(Promise.resolve(), tried.toError());
      continue;
    }
    if (!mayRenew) {
      if (mayWait) throw Object.assign(tried.toError(), { unsent: true });
      return last;
    }

    mayRenew = false;
    let hasFailed = false;
    const renewal = renew().catch((thrown) => ((hasFailed = true), Promise.reject(thrown)));
    try {
      await (context.hold ? context.hold(renewal, tried.toError()) : renewal);
    } catch (thrown) {
      const error = hasFailed ? tokenError(thrown, mayWait && tried.toError()) : thrown;
      if (error) throw error;
      return last;
    }
  }
}

async function isTurnedAway(answer: ServerAnswer, rules: SignInRules, options: SignInOptions) {
  const { isUnauthorized = ({ status }) => status === 401, mayRepeat = () => true } = rules;
  try {
    const { isUnauthorized: decide = isUnauthorized }: SignInRules = options;
    // A promise would pass for true, and have every write sent for ever.
    return (await decide(answer)) && mayRepeat(answer);
  } catch (error) {
    // The server has answered, and a mistake in the app must not undo that.
    console.error(error);
    return isUnauthorized(answer) && mayRepeat(answer);
  }
}

interface Renewals {
  latest?: Promise<unknown>;
  /** The latest that has ended, and so is behind the headers that a request reads now. */
  ended?: Promise<unknown>;
}

// eslint-disable-next-line no-restricted-syntax -- A sender belongs to no cache.
const bySender = new WeakMap<object, Renewals>();

/**
 * Call it as a request reads its headers, and the function that it gives if those are turned down.
 * That calls `renew`, unless a renewal has been under way since.
 */
function renewalFor(sender: object, renew: () => unknown): () => Promise<unknown> {
  if (!bySender.has(sender)) bySender.set(sender, {});
  const renewals = bySender.get(sender)!;
  const known = renewals.ended;
  return () => {
    if (renewals.latest !== known) return renewals.latest!;
    const renewal: Promise<unknown> = Promise.resolve()
      .then(renew)
      .finally(() => void (renewals.ended = renewal));
    return (renewals.latest = renewal);
  };
}
