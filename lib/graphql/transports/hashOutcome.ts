// What the answer to a hash, or its failure, tells of the server.
import { isUnauthorized } from './isUnauthorized';
import type { GraphQLAnswer } from './transport';

const says = ({ errors }: GraphQLAnswer, pattern: RegExp) =>
  !!errors?.some(({ message, extensions }) => pattern.test(`${message} ${extensions?.code}`));

export const hasRun = ({ data, errors }: GraphQLAnswer): boolean =>
  !!data || !!errors?.some(({ path }) => path);

/** It knows hashes, but not this one. */
export const lacksDocument = (outcome: GraphQLAnswer): boolean =>
  says(outcome, /persisted.?query.?not.?found/i);

/** It has turned hashes off, or has never heard of them and misses the text. */
export const wantsText = (outcome: GraphQLAnswer): boolean =>
  says(
    outcome,
    /persisted.?query.?not.?supported|(must provide|missing)( a| the)? \W?query\b|no query string/i,
  );

/** Statuses that are about the user or the server's health, whatever was asked. */
const UNRELATED = [401, 403, 408, 429, 502, 503, 504];

/** Each server has its own words for a missing text, and some just crash, or refuse a GET. */
export function mayWantText(outcome: GraphQLAnswer): boolean {
  const { errors, status = errors && 200 } = outcome;
  return !!status && !UNRELATED.includes(status) && !isUnauthorized({ status, body: outcome });
}
