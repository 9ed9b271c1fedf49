import { checkOptions } from '../common/options';
import type { Driver } from '../drivers/driver';
import type { Enhancer } from '../drivers/enhance';
import { keyDriver, type KeyDriver } from '../drivers/keyDriver';
import type { PlainReducer } from '../drivers/layer';
import { keepHistory, markSettled, type History, type HistoryOptions } from './history';
import { warnUnknown } from './protocol';

export interface OptimisticOptions<D = Driver> extends HistoryOptions {
  /** The default is `keyDriver('optimistic')`. */
  driver?: D;
}

/** Lets the app's own state take BEGIN, COMMIT and REVERT, in dispatch order. */
export function withOptimistic<D extends Driver = KeyDriver<'optimistic'>>(
  options: OptimisticOptions<D> = {},
): Enhancer<NoInfer<D>, History> {
  checkOptions(options, 'withOptimistic()', ['driver', 'filter', 'maxHistory']);
  const driver = (options.driver ?? keyDriver('optimistic')) as Driver<unknown>;
  const dialect = {
    idle: () => ({ history: [] }),
    closeBegin: markSettled,
    onUnknown: warnUnknown,
  };
  const enhancer = (reducer: PlainReducer) => keepHistory(reducer, driver, options, dialect);
  return enhancer as Enhancer<D, History>;
}
