import type { ServerAnswer } from '../../plugin';
import { toAnswer } from './toAnswer';

export const isQuery = (text: string): boolean => /^\s*(query\b|\{)/.test(text);

/** Whether the server wants a new token. Many servers say so in an error, whatever the status. */
export const isUnauthorized = ({ status, body }: { status: number; body: unknown }): boolean =>
  status === 401 ||
  !!toAnswer(body)?.errors?.some((it) => it.extensions?.code === 'UNAUTHENTICATED');

/** Whether an operation that was turned away can be sent again: a part of a mutation may have run. */
function mayRepeat(text: string, { status, body }: ServerAnswer): boolean {
  if (isQuery(text)) return true;
  const { data, errors = [] } = toAnswer(body) ?? {};
  // With no data to show it, only a failure of the first field proves that none ran before.
  const aliases = data ? Object.keys(data) : [/\{\s*(\w*)/.exec(text)?.[1] ?? ''];
  if (errors.length === 0) return status >= 400 || aliases.length <= 1;
  return aliases.every(
    (alias) => data?.[alias] == null && errors.some(({ path }) => `${path ?? alias}` === alias),
  );
}

export const signInRules = (text: string) => ({
  isUnauthorized,
  mayRepeat: (answer: ServerAnswer) => mayRepeat(text, answer),
});
