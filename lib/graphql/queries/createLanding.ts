import type { Stamp } from '../../entities/records/state';
import type { ClientContext } from '../context';
import { toOperationError, type OperationError } from '../errors';
import { ANSWERS, type Ending, type WritePayload } from '../write/actions';
import type { Flight } from './flight';

/** How one request of a flight ended. */
export interface Arrival {
  flight: Flight;
  since: Stamp;
  signal: AbortSignal;
  answer?: Pick<WritePayload, 'source' | 'data' | 'errors'>;
  error?: OperationError;
  short?: boolean;
}

export interface Landing {
  /** Stores an answer in a later microtask, and resolves to whether it had no error. */
  land(arrival: Arrival): Promise<boolean>;
  /** Above zero while readers react to an answer: that of its flight, plus one. */
  depth(): number;
  /** Whether an error came from this client, and not from a state that was saved elsewhere. */
  isOwn(error: OperationError): boolean;
}

/** Stores the answers of one batch with one action, so that a thousand rows render once. */
export function createLanding(context: ClientContext): Landing {
  const ownErrors = new WeakSet<object>();
  const groups = new Map<Stamp, { arrivals: Arrival[]; stored: Promise<void> }>();
  let depth = 0;

  function payloadOf({ flight, since, answer, error: cause, short }: Arrival): WritePayload {
    const ending: Ending = { key: flight.key, since, ...(short && { short }) };
    if (cause) {
      ownErrors.add((ending.error = context.reshape(cause, flight.plan.operation.name)));
      // A failure waits as long as a good answer would last.
      ending.since = { ...since, at: context.now() };
    }
    return { ...answer, ending };
  }

  function store(since: Stamp, arrivals: Arrival[], answers = arrivals.map(payloadOf)) {
    if (arrivals[0]!.signal.aborted) return;
    try {
      context.tell(ANSWERS, { answers }, { order: since.order });
    } catch (thrown) {
      // An answer that does not fit its query must fail no other.
      if (arrivals.length > 1)
        return arrivals.forEach((arrival, index) => store(since, [arrival], [answers[index]!]));
      if (!arrivals[0]!.answer) return console.error(thrown);
      Object.assign(arrivals[0]!, {
        answer: undefined,
        error: toOperationError(thrown, 'response'),
      });
      store(since, arrivals);
    }
  }

  function flush(since: Stamp) {
    const { arrivals } = groups.get(since)!;
    groups.delete(since);
    for (const { flight } of arrivals) {
      flight.force = false;
      depth = Math.max(depth, flight.depth + 1);
    }
    store(since, arrivals);
    depth = 0;
  }

  return {
    async land(arrival) {
      const { since } = arrival;
      if (!groups.has(since))
        groups.set(since, { arrivals: [], stored: Promise.resolve(since).then(flush) });
      const { arrivals, stored } = groups.get(since)!;
      arrivals.push(arrival);
      await stored;
      return !arrival.error && !arrival.signal.aborted;
    },
    depth: () => depth,
    isOwn: (error) => ownErrors.has(error),
  };
}
