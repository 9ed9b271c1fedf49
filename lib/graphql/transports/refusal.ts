import { statusError, type HttpError } from '../../plugin';
import { toAnswer } from './toAnswer';

/** The failure for a status outside 2xx, with the errors that its body lists. */
export function refusal(response: Response, body: unknown): HttpError {
  const errors = toAnswer(body)?.errors;
  return Object.assign(statusError(response, body), errors && { errors });
}
