import { getIn } from '../../common/json';
import type { Definition } from '../../kernel/definition/definition';
import { warnOnce } from '../../kernel/definition/warnOnce';
import type { ReceivePayload } from '../../kernel/draft/actionTypes';
import type { List } from './list';

/** Compares an answer with what the app says of its list, bar the rows that have `changed` since. For development only. */
export function warnOfAnswer(
  definition: Definition,
  list: List,
  { key, append, nextPages = [], data }: ReceivePayload,
  changed: ReadonlySet<string>,
): void {
  const { path, total } = list.rules;
  const report = (option: string, problem: string) => {
    const name = `${list.rules.name}.${option}`;
    warnOnce(
      definition,
      'list-rule',
      name,
      `${name} disagrees with the answer to ${key}: ${problem}`,
    );
  };
  if (total && list.isLoaded && list.total === undefined)
    report('total', `it has no number at ${total.join('.')}.`);

  // Rows may have moved from one page to another between two requests.
  const size = (getIn(data, path) as unknown[] | undefined)?.length ?? 0;
  if (append || nextPages.length > 0 || size !== list.keys.length) return;
  const rows = list.keys.flatMap((it) => (!changed.has(it) && list.rowOf(it)) || []);
  rows.forEach((row, index) => {
    const held = list.holds(row);
    if (held.isSure && !held.value)
      report('where', `it refuses ${row.key}, which the server lists.`);
    const previous = rows[index - 1];
    const order = previous && list.compare(previous, row);
    if (order?.isSure && order.value! > 0)
      report('sort', `it puts ${row.key} before ${previous!.key}, and the server after.`);
  });
}
