export const LOAD = 'strata/load';
export const LOAD_STARTED = 'strata/load_STARTED';
export const LOAD_CHANGED = 'strata/load_CHANGED';
export const LOAD_ERROR = 'strata/load_ERROR';
/** Runs the `guess` of an endpoint. */
export const GUESS = 'strata/guess';
