import { writeConfirmed } from '../../kernel/draft/confirm';
import type { ReducerContext } from '../../kernel/draft/context';
import type { Draft } from '../../kernel/draft/draft';
import type { CacheState, Stamp } from '../../kernel/records/state';

/** A write of expiry's own, which is no use of what it touches. */
export const tidy = (
  context: ReducerContext,
  state: CacheState,
  at: Stamp['at'],
  write: (draft: Draft) => void,
) => writeConfirmed({ ...context, outer: {} }, state, { order: state.tick, at }, write);
