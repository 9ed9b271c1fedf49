import { bareMessage, StrataError, toPlainError, type PlainError } from './errors';
import { sentenceFor } from './sentences';

/** A request's failure as the app gets it: with a `message` for people, and the old one as `detail`. */
export function toRequestError(thrown: unknown): PlainError {
  const error = toPlainError(thrown);
  const message = sentenceFor(codeOf(thrown, error), error);
  if (!message) return error;
  // The query of a URL may hold a key.
  const detail = bareMessage(error).replace(/\?\S+/g, '');
  return { ...error, message, ...(Object(thrown).message && { detail }) };
}

/** A web page that does not fit a load's shape or `transform` is no mistake of the program's. */
export function toLoadError(thrown: unknown, answer: unknown): PlainError {
  const error = toRequestError(thrown);
  const isPage = typeof answer === 'string' && /^\s*<(!doctype html|html)/i.test(answer);
  if (!isPage || !(error.code === 'shape-mismatch' || thrown instanceof TypeError)) return error;
  return { ...error, message: sentenceFor('unexpected-page', error)!, detail: bareMessage(error) };
}

/** Names a failure that we, axios or ky have worded, or nobody has. An app's own message stands. */
function codeOf(thrown: unknown, { status = 0, body }: PlainError): string {
  if (thrown instanceof StrataError) return thrown.code;
  const { message = '', isAxiosError } = Object(thrown);
  const isUnworded = message ? /^Request failed with status/.test(message) : body !== undefined;
  if (status >= 300) return isUnworded ? 'http-status' : '';
  if (!isAxiosError) return '';
  if (/^timeout/.test(message)) return 'timeout';
  return /^$|^Network Error|^socket hang up|^\w+ E[A-Z_]{4}/.test(message) ? 'network' : '';
}
