import { randomUUID } from 'node:crypto';

const LIFETIME = 60_000;

/** Anyone may have a token, but none lasts long. */
export function createTokens() {
  const valid = new Set<string>();
  return {
    issue() {
      const token = randomUUID();
      valid.add(token);
      setTimeout(() => valid.delete(token), LIFETIME).unref();
      return token;
    },
    revoke: (token: string) => void valid.delete(token),
    isValid: (token: string) => valid.has(token),
  };
}
