import { StrataError } from '../common/errors';
import type { EnhancedReducer, ReducerOf } from '../drivers/enhance';
import type { PlainReducer } from '../drivers/layer';
import { wrapDriver, type Wrapper } from '../drivers/wrapDriver';
import { COMMIT } from './constants';
import { keepHistory, type History, type HistoryOptions } from './history';
import { withMeta } from './protocol';

/** A drop-in for `optimistic` of redux-optimistic-ui, with the same state and the same throw. */
export function optimistic<State>(
  reducer: ReducerOf<State>,
  options: HistoryOptions = {},
): EnhancedReducer<Wrapper<State, History>, State> {
  return keepHistory(reducer as PlainReducer, wrapDriver(), options, {
    idle: () => ({ history: [], beforeState: undefined }),
    closeBegin: (action) => withMeta(action, { optimistic: null }),
    onUnknown({ type, id }, othersOpen) {
      if (!othersOpen) return;
      throw new StrataError(
        'unknown-transaction',
        `Failed to ${type === COMMIT ? 'commit' : 'revert'}. Transaction #${id} does not exist!`,
      );
    },
  }) as EnhancedReducer<Wrapper<State, History>, State>;
}
