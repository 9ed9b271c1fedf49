import { isObject, isPlainObject, setOwn, type Fields, type Json } from './json';

/** A mistake in a definition, an action or an answer. Each code has a section in docs/errors.md. */
export class StrataError extends Error {
  override readonly name = 'StrataError';
  readonly code: string;

  constructor(code: string, message: string) {
    super(`redux-strata [${code}]: ${message}`);
    this.code = code;
  }

  /** An app may mix the package's two builds, and each has this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const isNamedSo =
      this === StrataError && value instanceof Error && value.name === 'StrataError';
    return isNamedSo || Object.prototype.isPrototypeOf.call(this.prototype, value as object);
  }
}

/** A failure as the state keeps it: plain JSON. */
export interface PlainError {
  /** A sentence fit for a screen, unless the cause is a programming mistake. */
  message: string;
  /** What happened in technical terms, for a log. */
  detail?: string;
  code?: string;
  /** The HTTP status, when the server answered. */
  status?: number;
  /** What the server said. */
  body?: Json;
}

const FAILED = 'The request failed.';

/** What the server said is kept whole. */
const ANSWER = ['body', 'data', 'errors'];

/** HTTP clients hang the request on their errors, and its headers hold the user's token. */
function withoutRequests(name: string, value: unknown): unknown {
  if (!isObject(value) || name === 'response') return value;
  const isRequest = 'headers' in value || (name === 'request' && !isPlainObject(value));
  return isRequest || name === 'headers' ? undefined : value;
}

/** Makes plain JSON of whatever was thrown, keeping its own JSON properties bar any headers. */
export function toPlainError(thrown: unknown): PlainError {
  if (!isObject(thrown)) return { message: String(thrown ?? FAILED) };
  // A thrown Response has its status on its prototype. Clients such as axios have a `response`.
  const response: Fields = Object(thrown.response);
  const status = thrown.status ?? response.status;
  const details: Fields = Number.isFinite(status) ? { status } : {};
  for (const [name, value] of Object.entries({ body: response.data, ...thrown })) {
    try {
      const text = ANSWER.includes(name)
        ? JSON.stringify(value)
        : JSON.stringify(withoutRequests(name, value), (inner, it) =>
            inner ? withoutRequests(inner, it) : it,
          );
      setOwn(details, name, JSON.parse(text));
    } catch {
      // Sockets, functions and cycles have no place in the state.
    }
  }
  const message = typeof thrown.message === 'string' ? thrown.message : FAILED;
  return { ...details, message };
}

/** A message without the prefix that a StrataError gives it, to be quoted in another. */
export const bareMessage = ({ message }: PlainError): string =>
  message.replace(/^redux-strata \S+ /, '');

/** Names the kind of a value, for the "but got ..." part of a message. */
export function describe(value: unknown): string {
  if (value == null || typeof value === 'number' || typeof value === 'boolean') return `${value}`;
  if (typeof value === 'string') return `the text ${JSON.stringify(value.slice(0, 40))}`;
  if (Array.isArray(value)) return 'a list';
  if (typeof value !== 'object') return `a ${typeof value}`;
  const kind = Object.getPrototypeOf(value)?.constructor?.name;
  return kind && kind !== 'Object' ? `an instance of ${kind}` : 'an object';
}

/** Call it under `process.env.NODE_ENV !== 'production'`, so that bundlers drop the text. */
export function warn(code: string, message: string): void {
  console.warn(`redux-strata [${code}]: ${message}`);
}
