import type { UnknownAction } from 'redux';

export interface Dispatcher {
  getState(): unknown;
  dispatch(action: UnknownAction): unknown;
}

/**
 * Dispatches, and throws only if the reducer refused the action. An error from a subscriber comes
 * after the state has changed, and must not pass for a failure of the request.
 */
export function apply({ getState, dispatch }: Dispatcher, action: UnknownAction): void {
  const before = getState();
  try {
    dispatch(action);
  } catch (error) {
    if (getState() === before) throw error;
    console.error(error);
  }
}

/** A user's callback must not be able to stop the transport. */
export function guard(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    console.error(error);
  }
}
