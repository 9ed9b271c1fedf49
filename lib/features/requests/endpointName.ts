/** Holds an endpoint's name, which its loads and writes carry too. */
export const ENDPOINT_NAME = Symbol.for('redux-strata/endpoint');
