import type { Fields } from '../../common/json';
import { nameOfResult } from '../../plugin';
import type { ClientContext } from '../context';
import { bodySize, MAX_BODY } from '../document/bodySize';
import type { Node } from '../document/operation';
import { prepareOperation } from '../document/prepareOperation';
import { selectedTypes } from '../document/selectedTypes';
import type { Watcher } from '../queries/watcher';
import { writeMutation } from './writeMutation';

/**
 * Writes a mutation that fits in a body. It leaves out the queries that were read longest ago, and at
 * last all but ids. Those of them that read what it could have returned are fetched again.
 */
export function fitMutation(
  context: ClientContext,
  name: string,
  given: Fields,
  watchers: readonly Watcher[],
) {
  const { model } = context;
  const whole = writeMutation(context, name, given, watchers);
  // Ids are still to be added, but a text that is far too long would not compile.
  const fits = ({ query, variables }: typeof whole) =>
    query.length <= MAX_BODY &&
    bodySize(prepareOperation(model, { query, variables }, 'mutation').sent) <= MAX_BODY;
  if (fits(whole)) return whole;

  const typesOf = (nodes: Node[]) => selectedTypes(model, nodes).map(({ type }) => type);
  const returned = new Set(typesOf(whole.children));
  const readers = watchers.filter(({ operation }) =>
    typesOf(operation.children).some((it) => returned.has(it)),
  );
  for (let count = readers.length; ;) {
    count = Math.floor(count / 2);
    const part = writeMutation(context, name, given, readers.slice(0, count), count === 0);
    if (fits(part)) {
      const unserved = readers
        .slice(count)
        .map(({ target }) => ({ key: nameOfResult(target!.key) }));
      return { ...part, invalidates: [...part.invalidates, ...unserved] };
    }
    // The caller's own variables are too large, so selecting less does not help.
    if (count === 0) return whole;
  }
}
