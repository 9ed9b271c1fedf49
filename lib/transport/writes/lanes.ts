import type { QueueItem, StoredWrite } from './write';

/** Writes that share a lane go out in order. */
const lanesOf = ({ queue, touches }: StoredWrite) =>
  queue === undefined ? touches : [`@${queue}`];

/** The waiting writes that neither share a lane with an earlier one nor need an id that it creates. */
export function unblocked(items: readonly QueueItem[]): QueueItem[] {
  const busy = new Set(items.flatMap((item) => (item.controller ? lanesOf(item.write) : [])));
  return items.filter(({ write, mentions, controller }) => {
    const lanes = lanesOf(write);
    const isBlocked = [...lanes, ...mentions].some((lane) => busy.has(lane));
    for (const lane of lanes) busy.add(lane);
    if (write.creates !== undefined) busy.add(write.creates);
    return !controller && !isBlocked;
  });
}
