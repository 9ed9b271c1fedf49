import { LOAD_CHANGED, nameOfResult, type Stamp } from '../../plugin';
import type { ClientContext } from '../context';
import { toOperationError, type OperationError } from '../errors';
import { ANSWERS, type Ending, type WritePayload } from '../write/actions';
import type { Fetch } from './fetch';

/** How one request ended. */
export interface Outcome extends Omit<Ending, 'key'> {
  fetch: Fetch;
  answer?: Omit<WritePayload, 'ending'>;
}

/** A request that only filled gaps has renewed nothing that was invalidated before it. */
export const sinceOf = ({ overtaken }: Fetch, since: Stamp): Stamp =>
  overtaken === undefined ? since : { ...since, sent: overtaken };

/** Stores the answers of one batch with one action, so that a thousand rows render once. */
export function createAnswerStore(context: ClientContext) {
  const ownErrors = new WeakSet<object>();
  const batches = new Map<Stamp, { outcomes: Outcome[]; stored: Promise<void> }>();
  let depth = 0;

  function payloadOf({ fetch, answer, ...rest }: Outcome): WritePayload {
    // What expired during a fetch has not been asked for. A failure waits as long as an answer would last.
    const at = (rest.error ?? fetch.failure) ? context.now() : fetch.began!.at;
    const ending: Ending = {
      key: fetch.key,
      ...rest,
      since: { ...sinceOf(fetch, rest.since), at },
    };
    if (fetch.failure && (rest.error?.kind ?? 'field') === 'field') ending.error = fetch.failure;
    else if (rest.error) {
      ownErrors.add((ending.error = context.reshape(rest.error, fetch.plan.operation.name)));
      if (rest.error.kind === 'field') fetch.failure = ending.error;
    }
    return { ...answer, ending };
  }

  function write(outcomes: Outcome[], answers = outcomes.map(payloadOf)) {
    const [first, second] = outcomes;
    if (!first) return;
    try {
      context.tell(ANSWERS, { answers }, { order: first.since.order });
    } catch (thrown) {
      // An answer that does not fit its query must fail no other.
      if (second) return outcomes.forEach((outcome, index) => write([outcome], [answers[index]!]));
      if (!first.answer) return console.error(thrown);
      first.answer = undefined;
      first.error = toOperationError(thrown, 'response');
      write(outcomes);
    }
  }

  function flush(since: Stamp) {
    const outcomes = batches.get(since)!.outcomes.filter(({ fetch }) => fetch.phase !== 'done');
    batches.delete(since);
    for (const { fetch } of outcomes) {
      fetch.extent = 'lacking';
      depth = Math.max(depth, fetch.depth + 1);
    }
    write(outcomes);
    depth = 0;
  }

  return {
    /** Stores an outcome in a later microtask. It then has an `error` if the answer did not fit. */
    store(outcome: Outcome): Promise<void> {
      const { since } = outcome;
      if (!batches.has(since))
        batches.set(since, { outcomes: [], stored: Promise.resolve(since).then(flush) });
      batches.get(since)!.outcomes.push(outcome);
      return batches.get(since)!.stored;
    },
    /** Above zero while readers react to an answer: that of its fetch, plus one. */
    depth: () => depth,
    /** Whether an error came from this client, and not from a state that was saved elsewhere. */
    isOwn: (error: OperationError) => ownErrors.has(error),
    /** Has the next reader that meets an error try again. */
    disown: (error: OperationError) => void ownErrors.delete(error),

    /** Shows why a fetch waits long, or with no `cause` that it has ceased to. */
    noteWait({ key, order, plan }: Fetch, cause?: unknown) {
      const error =
        cause !== undefined &&
        context.reshape(toOperationError(cause, 'network'), plan.operation.name);
      if (error) ownErrors.add(error);
      const change = error ? { waiting: true, error } : { waiting: false };
      context.tell(LOAD_CHANGED, { key: nameOfResult(key), ...change }, { order });
    },
  };
}
