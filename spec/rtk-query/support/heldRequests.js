const isUpsert = (arg) =>
  Object.getOwnPropertySymbols(arg).some((symbol) => typeof arg[symbol] === 'function');

/** Lets all the promises run that a step has set off. */
export const settle = () => new Promise(setImmediate);

/**
 * Lists a store's requests as they begin, and holds each until its `end` is given a function that
 * answers. All the pages of an infinite query's refetch are one request.
 */
export function holdRequests() {
  const requests = [];

  const middleware = () => (next) => (action) => {
    const [path, , status] = action.type.split('/');
    const { arg, requestId } = action.meta ?? {};
    if (status === 'pending' && !isUpsert(arg)) {
      const { endpointName: name, originalArgs, queryCacheKey: key, type } = arg;
      const request = { path, name, arg: originalArgs, key, requestId, calls: [] };
      request.isMutation = type === 'mutation';
      request.answerer = new Promise((resolve) => (request.end = resolve));
      requests.push(request);
    }
    return next(action);
  };

  async function baseQuery(sent, { endpoint, signal }) {
    const request =
      requests.find((it) => it.signal === signal) ??
      requests.find((it) => it.name === endpoint && !it.signal);
    request.signal = signal;
    request.calls.push(sent);
    return structuredClone((await request.answerer)(sent));
  }

  return { requests, middleware, baseQuery };
}
