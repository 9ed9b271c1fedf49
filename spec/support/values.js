import { expect, onTestFinished, vi } from 'vitest';
import { StrataError } from 'redux-strata';
import { inDevelopment } from './development';

export const roundTrip = (value) => JSON.parse(JSON.stringify(value));

export function deepFreeze(value) {
  if (typeof value === 'object' && value !== null && !Object.isFrozen(value)) {
    Object.freeze(value);
    for (const key of Reflect.ownKeys(value)) deepFreeze(value[key]);
  }
  return value;
}

/** Expects a StrataError with this code, whose message holds each of `parts`. */
export function expectRefusal(run, code, ...parts) {
  let thrown;
  try {
    run();
  } catch (error) {
    thrown = error;
  }
  expect(thrown).toBeInstanceOf(StrataError);
  expect(thrown.message).toContain(`redux-strata [${code}]: `);
  expect(thrown.code).toBe(code);
  if (inDevelopment) for (const part of parts) expect(thrown.message).toContain(part);
}

/** Collects the console's warnings and errors, as text, until the test ends. */
export function captureConsole() {
  const lines = [];
  for (const method of ['warn', 'error']) {
    const spy = vi.spyOn(console, method).mockImplementation((...all) => lines.push(all.join(' ')));
    onTestFinished(() => spy.mockRestore());
  }
  return lines;
}

/** Lets every promise that can settle do so. */
export const flush = () => new Promise((resolve) => setImmediate(resolve));
