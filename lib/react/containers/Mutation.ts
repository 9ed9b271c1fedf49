import { checkOptions } from '../../common/options';
import type { Data, MutateOptions } from '../../graphql/client';
import type { Document, Variables } from '../../graphql/document/parseDocument';
import type { OperationError } from '../../graphql/errors';

/** The other options, such as `optimisticResponse`, are those of `client.mutate`. */
export interface MutationOptions<D, V> extends MutateOptions<NoInfer<V>> {
  /** A document, or the name of a mutation. */
  mutationQL: Document<D, V>;
  onCompleted?(data: NoInfer<D>): void;
  onError?(error: OperationError): void;
}

const BRAND = Symbol.for('redux-strata/mutation');

/** Unlike `instanceof`, this also knows those of the package's other build. */
export const isMutation = (value: unknown): value is Mutation => BRAND in Object(value);

/** What a handler of `DataHandlers` returns: a mutation to send. */
export class Mutation<D = Data, V = Variables> {
  readonly options: MutationOptions<D, V>;

  constructor(options: MutationOptions<D, V>) {
    checkOptions(options, 'new Mutation()');
    this.options = options;
    Object.defineProperty(this, BRAND, { value: true });
  }
}
