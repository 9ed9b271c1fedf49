import { StrataError } from '../common/errors';
import type { SendContext, SendFailure } from '../transport/delivery/send';
import { flush } from './flush';

/** One attempt at a request. Its two methods resolve once the store has taken in the outcome. */
export interface SentRequest<Request = unknown, Answer = unknown> extends Partial<SendContext> {
  readonly request: Request;
  resolve(answer: Answer): Promise<void>;
  /** A failure's `status`, `retryAfter` and `lost` decide between a retry and a revert. */
  reject(failure: Error | (SendFailure & { message?: string; body?: unknown })): Promise<void>;
}

export interface ManualSender<Request = unknown, Answer = unknown> {
  (request: Request, context?: SendContext): Promise<Answer>;
  /** Every attempt so far, oldest first. */
  readonly sent: readonly SentRequest<Request, Answer>[];
  /** The attempts that are neither settled nor aborted, oldest first. */
  readonly open: readonly SentRequest<Request, Answer>[];
}

export interface ManualSenderOptions {
  /** Lets the transport repeat a request whose outcome is unknown. The default is no. */
  idempotent?: boolean;
}

/** A `send`, or a GraphQL transport, whose requests wait until the test settles them. */
export function manualSender<Request = unknown, Answer = unknown>({
  idempotent = false,
}: ManualSenderOptions = {}): ManualSender<Request, Answer> {
  const sent: SentRequest<Request, Answer>[] = [];
  const settled = new Set<unknown>();

  const send = (request: Request, context?: SendContext) =>
    new Promise<Answer>((resolve, reject) => {
      const once =
        <T>(settle: (value: T) => void) =>
        (value: T) => {
          if (settled.has(attempt)) {
            throw new StrataError(
              'already-settled',
              `request ${sent.indexOf(attempt)} can be settled only once. A retry is a new item of sent.`,
            );
          }
          settled.add(attempt);
          settle(value);
          return flush();
        };
      const attempt: SentRequest<Request, Answer> = {
        ...context,
        request,
        resolve: once(resolve),
        reject: once(reject),
      };
      sent.push(attempt);
    });

  const open = () => sent.filter((attempt) => !settled.has(attempt) && !attempt.signal?.aborted);
  // `send` and a GraphQL transport each have their own way to say that repeating is safe.
  Object.assign(send, { sent, idempotent, isRepeatable: () => idempotent });
  return Object.defineProperty(send, 'open', { get: open }) as ManualSender<Request, Answer>;
}
