import type { ScopedStorage } from './storage';

/**
 * Emptying storage takes many steps, and the page may leave after a logout at once. So a reset
 * first leaves a note, in one step, and whichever page finds it finishes the work.
 */
export interface ResetNote {
  /** It names the accounts whose writes are to go. */
  leave(accounts: string[]): void;
  /** Gives those, or undefined if there is no note. */
  read(): Promise<string[] | undefined>;
  remove(): Promise<void>;
}

const NOTE = 'reset';

const ignore = () => undefined;

/** A copy goes to `spare`, if that works. Without the `roots`, nothing else in storage is found. */
export function createResetNote(
  storage: ScopedStorage,
  spare: ScopedStorage | undefined,
  roots: string[],
): ResetNote {
  let left: Promise<unknown> | undefined;

  /** Where there is no room for a note, the roots make way. */
  async function write(text: string) {
    for (const root of roots) {
      try {
        return await storage.set(NOTE, text);
      } catch {
        await storage.remove(root);
      }
    }
  }

  return {
    leave(accounts) {
      const text = ['1', ...accounts.map(encodeURIComponent)].join();
      left = Promise.allSettled([left, spare?.set(NOTE, text), write(text)]);
    },

    async read() {
      const text = (await storage.get(NOTE)) ?? (await spare?.get(NOTE).catch(ignore));
      return text ? text.split(',').slice(1).map(decodeURIComponent) : undefined;
    },

    async remove() {
      // A reset that comes meanwhile has more to erase, and its note must stay.
      const last = left;
      await last;
      if (last === left)
        await Promise.all([spare?.remove(NOTE).catch(ignore), storage.remove(NOTE)]);
    },
  };
}
