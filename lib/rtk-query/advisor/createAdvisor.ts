import type { Middleware } from 'redux';
import { describe, StrataError } from '../../common/errors';
import { checkOptions } from '../../common/options';
import type { RequestAction } from '../api/context';
import type { Api } from '../api/definitions';
import { queriesOf } from './api';
import { buildReport } from './buildReport';
import { createNotes } from './notes';
import { print } from './print';
import type { AdvisorReport } from './report';
import { watchEntries } from './watchEntries';
import { watchRequests } from './watchRequests';

export interface Advisor {
  /** Add it to a plain RTK Query store, before or after the api's own. */
  middleware: Middleware;
  /** What has been seen so far. With `values`, it shows differing values, and ids such as slugs. */
  report(options?: { values?: boolean }): AdvisorReport;
}

/** Watches an RTK Query api in use, and works out how to give it a cache. It changes nothing. */
export function createAdvisor(given: { reducerPath: string; endpoints: object }): Advisor {
  const api = given as Api;
  if (typeof api?.reducerPath !== 'string' || typeof api.enhanceEndpoints !== 'function') {
    throw new StrataError(
      'bad-option',
      `createAdvisor() takes what createApi() returned, but got ${describe(given)}.`,
    );
  }
  const notes = createNotes();
  const due = new Set<() => void>();
  const dueLater = new Set<() => void>();

  function safely(run: () => void): void {
    try {
      run();
    } catch {
      // Data can throw when it is read, and that must not reach the app.
      notes.failures++;
    }
  }

  function runAll(tasks: Set<() => void>): void {
    for (const task of tasks) safely(task);
    tasks.clear();
  }

  const catchUp = () => [due, dueLater].forEach(runAll);

  const middleware: Middleware = ({ getState }) => {
    const requests = watchRequests(api, notes, getState);
    const entries = watchEntries(api, notes);
    const look = () => entries.look(queriesOf(api, getState()) ?? {}, requests.isMutating());
    const settle = () => {
      const told = requests.takeTold();
      if (told) entries.settle(told);
    };

    return (next) => (action) => {
      const before = queriesOf(api, getState());
      if (action) safely(() => requests.onAction(action as RequestAction));
      const result = next(action);
      if (queriesOf(api, getState()) !== before) {
        // A recipe patches its entries one by one, and no screen shows the states between.
        if (due.size === 0) void Promise.resolve().then(() => runAll(due));
        due.add(look);
      }
      if (requests.isMutating()) {
        // A recipe that awaits its mutation, and a refetch, both take a few promises to begin.
        if (dueLater.size === 0) setTimeout(catchUp);
        dueLater.add(settle);
      }
      return result;
    };
  };

  return {
    middleware,
    report(options = {}) {
      const { values } = checkOptions(options, 'report()', ['values']);
      catchUp();
      const report = buildReport(notes, api, values === true);
      return Object.defineProperty(report, 'toString', { value: () => print(report) });
    },
  };
}
