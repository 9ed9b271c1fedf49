/** Lets a limited number of requests be on their way. The others wait, in order. */
export interface Semaphore {
  /** Gives a promise if `owner` has to wait. */
  take(owner: object): Promise<void> | undefined;
  /** Gives up its place, or the wait for one. */
  release(owner: object): void;
}

export function createSemaphore(limit: number): Semaphore {
  const owners = new Set<object>();
  const waiting = new Map<object, () => void>();
  return {
    take(owner) {
      if (owners.size < limit) return void owners.add(owner);
      return new Promise((admit) => waiting.set(owner, admit));
    },

    release(owner) {
      waiting.delete(owner);
      if (!owners.delete(owner) || waiting.size === 0) return;
      const [next, admit] = waiting.entries().next().value!;
      waiting.delete(next);
      owners.add(next);
      admit();
    },
  };
}
