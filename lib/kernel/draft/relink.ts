import { diffKeys } from '../definition/diffLinks';
import type { Link } from '../definition/layout';
import type { Draft } from './draft';

/** Follows up a changed link: what it dropped gets a lease, or nothing would ever collect it. */
export function relink(draft: Draft, link: Link, old: unknown, value: unknown): void {
  const dropped = new Set<string>();
  const came: string[] = [];
  diffKeys(
    link.slot,
    old,
    value,
    (key) => dropped.add(key),
    (key) => came.push(key),
  );
  for (const key of came) dropped.delete(key);
  for (const key of dropped) draft.leased.add(key);
}
