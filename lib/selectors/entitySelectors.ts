import type { Fields } from '../common/json';
import { checkOptions } from '../common/options';
import type { Graph } from '../kernel/read/graph';
import { Node } from '../kernel/read/node';
import { readNode } from '../kernel/read/readNode';
import { noteRead } from '../kernel/read/reads';
import { realId } from '../kernel/records/aliases';
import { entityKey, type Id } from '../kernel/records/keys';
import type { CacheState } from '../kernel/records/state';
import { lookup } from '../kernel/records/table';
import { cacheSelector } from './cacheSelector';
import { planFor, type SelectorContext, type ViewOption } from './context';

export type MaybeId = Id | null | undefined;

/** A selector of `(state, id)`. With no id it gives `absent`. */
function byId<T>(
  context: SelectorContext,
  type: string,
  absent: T,
  select: (state: CacheState, key: string, id: Id) => T,
) {
  context.definition.requireType(type, 'the selector');
  let lastId: Id | undefined;
  let key: string;
  return cacheSelector(context.selectCache, (state, id: MaybeId) => {
    if (id == null) return absent;
    const real = realId(state, id);
    // A key that was built before is much quicker to look up than an equal new one.
    if (real !== lastId) key = entityKey(type, (lastId = real));
    return select(state, key, id);
  });
}

export function entitySelector(context: SelectorContext, type: string, options: ViewOption = {}) {
  checkOptions(options, 'makeEntitySelector()', ['include']);
  const plan = planFor(context.definition, type, options);
  let node: Node | undefined;
  let last: { graph: Graph; usage: CacheState['usage']; version: number } | undefined;

  return byId<Fields | undefined>(context, type, undefined, (state, key) => {
    const graph = context.graphAt(state);
    const { usage } = state;
    // Most changes are to other rows. A new `usage` asks anew what is being read.
    const stillHolds =
      node?.key === key &&
      last?.graph === graph &&
      last.usage === usage &&
      last.version === node.version;
    if (!stillHolds) {
      node = readNode(graph, plan, key);
      noteRead(context.definition, state, node?.entry ? node : key);
      last = node?.entry && { graph, usage, version: node.version };
    }
    return node?.value ?? undefined;
  });
}

export function pendingSelector(context: SelectorContext, type: string) {
  return byId(context, type, false, (state, key) => !!lookup(state.guessed, key));
}

export function renderKeySelector(context: SelectorContext, type: string) {
  return byId(context, type, '', (state, key, id) => String(lookup(state.aliases, key)?.id ?? id));
}
