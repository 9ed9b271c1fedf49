import { toList } from '../../common/json';
import type { StoredWrite } from '../../transport/writes/write';

export const createdBy = ({ creates }: StoredWrite): readonly string[] => toList(creates);

/** Turns each whole queue into the single changes that led to it. */
export function byChange(update: (id: string, write: StoredWrite | undefined) => Promise<void>) {
  let known = new Map<string, StoredWrite>();
  let saving = Promise.resolve();
  return (writes: StoredWrite[]) => {
    const next = new Map(writes.map((write) => [write.id, write]));
    for (const id of known.keys()) if (!next.has(id)) saving = update(id, undefined);
    for (const [id, write] of next) if (known.get(id) !== write) saving = update(id, write);
    known = next;
    return saving;
  };
}
