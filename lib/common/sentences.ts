import type { PlainError } from './errors';
import { getOwn, toList } from './json';

/** For each way in which a request fails in a program that has no mistake in it. */
const BY_CODE: Record<string, string> = {
  network: 'The server could not be reached.',
  timeout: 'The server took too long to answer.',
  offline: 'You are offline.',
  'unexpected-page': 'The server sent a web page instead of data. You may need to sign in.',
  'bad-answer': 'The answer from the server could not be read.',
  'incomplete-answer': 'Some of the data could not be loaded.',
  'outcome-unknown': 'The change may or may not have been saved.',
  'dependency-failed': 'This needs something that could not be created.',
  superseded: 'A later change took the place of this one.',
  cancelled: 'Nothing was saved, as the write was cancelled.',
  aborted: 'The request was cancelled.',
  reset: 'The request was cancelled, because the data was cleared.',
  'account-changed': 'The change was not sent, because someone else has signed in.',
  'handed-over': 'The change will be sent later.',
};

const BY_STATUS: Record<number, string> = {
  401: 'You need to sign in.',
  403: 'You are not allowed to do that.',
  404: 'That could not be found.',
  408: 'The request took too long.',
  429: 'There have been too many requests. Try again later.',
};

type Failed = PlainError & { timeout?: number };

/** What to tell a person of a failure. A programming mistake has no such sentence. */
export function sentenceFor(code: string, { status = 0, body, timeout }: Failed) {
  if (code === 'timeout' && timeout) {
    const time = timeout < 2000 ? `${timeout} ms` : `${Math.round(timeout / 1000)} seconds`;
    return `The server did not answer within ${time}.`;
  }
  if (code !== 'http-status' && code !== 'socket-closed') return getOwn(BY_CODE, code);
  const listed = toList(Object(body).errors).flatMap((error) => wordsIn(error) ?? []);
  // A 500 tends to quote the server's own exception, and a failing proxy writes plain text.
  const isMeant = status < 500 || (status > 500 && typeof body !== 'string');
  return (
    listed.join('\n') ||
    (isMeant && wordsIn(body)) ||
    BY_STATUS[status] ||
    (status < 500 ? 'The server refused the request.' : 'The server had a problem.')
  );
}

function wordsIn(said: unknown): string | undefined {
  const { message, detail, error, title } = Object(said);
  const listed = Array.isArray(message) ? message.filter(isWords).join('; ') : message;
  return [said, listed, detail, error, error?.message, title].find(isWords)?.trim();
}

/** Not a code such as `invalid_grant`, nor markup, JSON or a stack trace. */
const isWords = (text: unknown): text is string =>
  typeof text === 'string' && /^([A-Z][a-z]+\.?|(?![\w.-]*$|[<{[]).{1,300})$/.test(text.trim());
