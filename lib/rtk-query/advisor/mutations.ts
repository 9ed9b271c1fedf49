import { createRecent, type Hits } from './limits';
import type { Row } from './places';

export interface Mutation {
  endpoint: string;
  start: number;
  /** Infinity while it is under way. */
  end: number;
  /** The values in its argument, as text. */
  sent: Set<string>;
  /** The rows of its answer, by key. */
  told: Map<string, Row[]>;
  ids: Set<string>;
}

/** The latest mutations, by which a real edit is told from a steady difference. */
export function createMutations(hits: Hits) {
  const recent = createRecent<Mutation>(hits, 'mutations');
  let all: Mutation[] = [];
  let forgottenUpTo = 0;

  const since = (tick: number) => all.filter(({ end }) => end > tick);

  return {
    since,
    get: recent.get,
    begin(requestId: string, endpoint: string, start: number, sent: Set<string>): void {
      const before = all;
      recent.set(requestId, {
        endpoint,
        start,
        end: Infinity,
        sent,
        told: new Map(),
        ids: new Set(),
      });
      all = recent.values();
      for (const { end } of before.filter((it) => !all.includes(it))) {
        forgottenUpTo = Math.max(forgottenUpTo, Math.min(end, start));
      }
    },
    /** One that answers with no entity, as "mark all as read" does, may have changed anything. */
    touched: (id: string, tick: number) =>
      tick < forgottenUpTo ||
      since(tick).some(({ sent, ids }) => sent.has(id) || ids.has(id) || ids.size === 0),
    sent: (value: unknown, tick: number) =>
      typeof value === 'string' && since(tick).some(({ sent }) => sent.has(value)),
  };
}
