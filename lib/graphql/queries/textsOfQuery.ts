import { warn } from '../../common/errors';
import { createPlan } from '../document/createPlan';
import { labelOf, type Operation } from '../document/operation';
import { printOperation } from '../document/printOperation';
import type { Model } from '../model';
import { prune } from './prune';

/** Each variable that only its own fields use doubles the number of texts. */
const MOST_TEXTS = 1024;

/**
 * The texts that a query has with `prune: false`: whole, and without the fields that wait. Any
 * variable can make its fields wait, since a caller may give it as a function.
 */
export function textsOfQuery(model: Model, operation: Operation): string[] {
  const plan = createPlan(model, operation);
  /** For each text, some variables whose waiting gives it. The fewest come first. */
  const texts = new Map<string, string[]>();

  function add(waiting: string[]) {
    const { outgoing } = prune({ ...plan, waiting });
    const text = outgoing && printOperation(outgoing).query;
    if (text && !texts.has(text)) texts.set(text, waiting);
  }

  add([]);
  for (const waiting of texts.values()) {
    for (const name of operation.variables.keys())
      if (!waiting.includes(name)) add([...waiting, name]);
    if (texts.size <= MOST_TEXTS) continue;
    if (process.env.NODE_ENV !== 'production')
      warn(
        'bad-document',
        `${labelOf(operation)} has over ${MOST_TEXTS} texts, so those in which ${waiting.length + 1} or more variables wait are not all listed. Split the query.`,
      );
    break;
  }
  return [...texts.keys()].slice(0, MOST_TEXTS);
}
