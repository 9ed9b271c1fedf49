import type { Fields } from '../../common/json';
import type { CacheState } from '../../entities/records/state';
import type { QueryOptions, QueryResult } from '../client';
import type { Operation } from '../document/operation';
import type { Plan } from '../document/plan';
import type { OperationError } from '../errors';
import type { Reading } from '../read/reading';

/** A plan for one set of variables. */
export interface Binding {
  /** The variables as text, to tell when they change. */
  id: string;
  plan: Plan;
  /** The key of the result record. */
  key: string;
  /** Set if a variable is wrong. Then nothing is fetched. */
  invalid: OperationError | undefined;
}

/** What the client remembers of one caller's query. Callers with equal options share one. */
export interface Watcher extends Pick<QueryResult, 'setVariables' | 'refetch'> {
  operation: Operation;
  options: QueryOptions;
  /** The key of the record that holds what `setVariables` changed. */
  changesKey: string;
  /** What the variables that are functions last gave. */
  computed: Fields;
  binding: Binding | undefined;
  reading: Reading | undefined;
  result: QueryResult | undefined;
  /** The state for which `result` holds, unless something outside the state has changed. */
  state: CacheState | undefined;
  /** Its result depends on more than the records that it read. */
  isVolatile: boolean;
  /** All that it can ask for has been answered, whatever a later request is doing. */
  hasData: boolean;
  hasForced: boolean;
  isForgotten: boolean;
  /** Whether a probe has found it mounted: the last one, and any. */
  isProbed: boolean;
  wasProbed: boolean;
  /** How many readers have retained it. */
  pins: number;
  /** When it was last read: in changes of state, and by the clock. */
  turn: number;
  readAt: number;
}
