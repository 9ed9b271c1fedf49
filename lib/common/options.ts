import { describe, StrataError } from './errors';
import { isObject, type Fields } from './json';

/** Refuses what is not an object and, in development, names that would be ignored in silence. */
export function checkOptions(value: unknown, path: string, known?: readonly string[]): Fields {
  if (!isObject(value)) {
    const rule = path.endsWith('()') ? 'takes an object of options' : 'must be an object';
    throw new StrataError('bad-option', `${path} ${rule}, but got ${describe(value)}.`);
  }
  if (process.env.NODE_ENV !== 'production' && known) checkKnownOptions(value, path, known);
  return value;
}

function checkKnownOptions(options: Fields, path: string, known: readonly string[]): void {
  const stray = Object.keys(options).find((name) => !known.includes(name));
  if (stray === undefined) return;
  throw new StrataError('bad-option', `${path} has no option "${stray}". Use ${known.join(', ')}.`);
}

/** For spreading over defaults, which an option that is undefined must leave in force. */
export const withoutUndefined = (options: object = {}): object =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));

export function checkFunction(value: unknown, path: string): void {
  if (typeof value === 'function') return;
  throw new StrataError('bad-option', `${path} must be a function, but got ${describe(value)}.`);
}

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal === undefined || typeof signal?.addEventListener === 'function') return;
  throw new StrataError(
    'bad-option',
    `signal must be an AbortSignal, but got ${describe(signal)}.`,
  );
}

/** Checks a length of time in ms, or a limit on a count. */
export function checkLifetime(value: unknown, name: string, fallback = Infinity): number {
  if (value === undefined) return fallback;
  if (typeof value === 'number' && value >= 0) return value;
  throw new StrataError(
    'bad-option',
    `${name} must be a number from 0 to Infinity, but got ${describe(value)}.`,
  );
}
