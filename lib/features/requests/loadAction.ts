import type { RefetchOptions } from '../../common/refetchOptions';
import type { AnswerInfo, RequestSettings } from '../../common/requestSettings';
import type { ResultOptions } from '../../kernel/actions';
import type { Definition } from '../../kernel/definition/definition';
import { checkFeatures, requireFeature } from '../../kernel/definition/featureChecks';
import type { Shape } from '../../kernel/records/shape';
import { LOAD } from './actionTypes';
import { transportAction } from './transportAction';

export interface LoadOptions<S = Shape> extends ResultOptions<S>, RequestSettings, RefetchOptions {
  /** Goes to `send` as it is. */
  request: unknown;
  /** Fetches even if the result is fresh or on its way. */
  force?: boolean;
  /** Reshapes the answer before it is stored. */
  transform?(answer: unknown, info: AnswerInfo): unknown;
  /** Lets the result find its own pages. */
  paging?: Paging;
  /** With `paging`: fetches the next page, if there is one. */
  more?: boolean;
  /** Gives up the load. Its request ends unless another caller shares it. */
  signal?: AbortSignal;
  /** The links to follow in the `data` that it resolves to. */
  include?: object;
  /** Its actions carry this as `meta.endpoint`. */
  name?: string;
}

/** A cursor is any JSON that tells one page from another. It is kept in the state. */
export interface Paging {
  /** The cursor of the next page, or undefined at the end. The first page has no `cursor`. */
  next(page: unknown, cursor: unknown): unknown;
  request(cursor: unknown): unknown;
}

/** A load as the transport gets it. */
export interface Load extends LoadOptions {
  /** Set by a hook, which aborts it as it unmounts. */
  mount?: AbortSignal;
}

export function loadAction(definition: Definition, load: Load) {
  requireFeature(definition, 'requests', 'a load');
  checkFeatures(definition, load);
  const { transform, paging, signal, mount, ...options } = load;
  const action = transportAction(definition, LOAD, options, { transform, paging, signal, mount });
  return withEndpoint(action, options.name);
}

export const withEndpoint = <Action extends object>(action: Action, endpoint?: string): Action =>
  endpoint === undefined ? action : { ...action, meta: { endpoint } };
