import type { Draft } from '../../kernel/draft/draft';
import { isResultKey } from '../../kernel/records/keys';
import type { Entry } from '../../kernel/records/state';
import { itemsOf } from '../../kernel/records/table';
import { endpointOf } from './list';
import { rulesOf } from './rules';

/** Keeps `state.lists` in step with a draft, and gives it. */
export function trackLists(draft: Draft): readonly string[] {
  const { base, definition, visits } = draft;
  const rules = rulesOf(definition);
  const isList = ({ key, row }: Entry) =>
    isResultKey(key) && (rules.has(endpointOf(key)) || !!row!.list);

  // A state may have been saved before its endpoints had `list`.
  const found = () => itemsOf(base.records).flatMap((it) => (isList(it) ? it.key : []));
  let lists = base.lists ?? (rules.size > 0 ? found() : undefined);
  for (const { key, type, before, item } of visits) {
    if (type || item === before || !isResultKey(key)) continue;
    const isKept = !!item && isList(item);
    if (isKept === !!lists?.includes(key)) continue;
    lists = isKept ? [...(lists ?? []), key] : lists!.filter((other) => other !== key);
  }
  if (lists !== base.lists) draft.base = { ...base, lists };
  return lists ?? [];
}
