import { failure } from '../../common/outcome';
import { StrataError } from '../../common/errors';
import type { SendFailure } from './send';

export const offlineError = (): StrataError & SendFailure =>
  Object.assign(new StrataError('offline', 'there is no network. Try again when it is back.'), {
    unsent: true,
  });

/** Reads what a sender threw. Clients such as axios and ky keep the answer in `response`. */
export function failureOf(thrown: unknown): SendFailure {
  const { status, retryAfter, lost, unsent, request, response, isAxiosError } = Object(thrown);
  return {
    status: status ?? response?.status,
    retryAfter: retryAfter ?? (response?.headers?.get && retryAfterOf(response.headers)),
    lost: lost ?? (isAxiosError && !!request && !response),
    unsent,
  };
}

/** The server did not act, and may later. Any request can be sent again. */
export const isPostponed = ({ status, retryAfter, unsent }: SendFailure): boolean =>
  !!unsent || status === 408 || status === 429 || (status === 503 && retryAfter !== undefined);

/** The server may or may not have acted. Only a repeatable request can be sent again. */
export const isUncertain = (failure: SendFailure): boolean =>
  !!failure.lost || ((failure.status ?? 0) >= 500 && !isPostponed(failure));

/** The wait that `Retry-After` asks for, in ms. A date in it is on the server's clock. */
export function retryAfterOf(headers: Headers): number | undefined {
  // The asctime form names no zone, and would be read as local time.
  const timeIn = (name: string) => Date.parse(`${headers.get(name)}`.replace(/ \d{4}$/, '$& GMT'));
  const after = headers.get('retry-after') ?? '';
  const wait = /^[\d.]+$/.test(after)
    ? +after * 1000
    : timeIn('retry-after') - (timeIn('date') || Date.now());
  return Number.isFinite(wait) ? Math.max(wait, 0) : undefined;
}

export const wasReset = () => failure(new StrataError('reset', 'the cache was reset first.'));
