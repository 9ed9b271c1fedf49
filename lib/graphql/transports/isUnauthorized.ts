import { toAnswer } from './toAnswer';

export const isQuery = (text: string): boolean => /^\s*(query\b|\{)/.test(text);

/**
 * Whether the server wants a new token, and the operation can be sent again with it. Many servers
 * say so in an error, whatever the status, when a part of a mutation may have run already.
 */
export function isUnauthorized(text: string, status: number, body: unknown): boolean {
  const { data, errors = [] } = toAnswer(body) ?? {};
  if (status !== 401 && !errors.some((it) => it.extensions?.code === 'UNAUTHENTICATED'))
    return false;
  if (isQuery(text)) return true;
  // With no data to show it, only a failure of the first field proves that none ran before.
  const aliases = data ? Object.keys(data) : [/\{\s*(\w*)/.exec(text)?.[1] ?? ''];
  const isRefused = (alias: string) =>
    data?.[alias] == null && errors.some(({ path }) => `${path ?? alias}` === alias);
  return errors.length === 0 || aliases.every(isRefused);
}
