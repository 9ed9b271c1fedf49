import { describe, StrataError } from '../common/errors';
import { isId } from '../kernel/records/keys';

/** Declared as a method, so that an app may annotate `state` with its own. */
export type AccountOf = {
  read(state: unknown): string | number | null | undefined;
}['read'];

/** Who is signed in, and whose data the caches hold. Without the option `account`, nobody ever is. */
export interface Accounts {
  isUsed: boolean;
  current?: string;
  /** It stays while nobody is signed in. */
  owner?: string;
  /** True while the caches are reset for another account. `switches` counts those times. */
  isSwitching: boolean;
  switches: number;
  /** They hear when `current` or `owner` has changed. */
  listeners: Set<() => void>;
}

export const createAccounts = (isUsed: boolean): Accounts => ({
  isUsed,
  isSwitching: false,
  switches: 0,
  listeners: new Set(),
});

/** Whether what an account made may be in the store. What nobody made may. */
export const isOwn = ({ isUsed, owner }: Accounts, account?: string): boolean =>
  !isUsed || account === undefined || account === owner;

/** Whether a write that an account made may leave. */
export const isSignedIn = ({ isUsed, current }: Accounts, account?: string): boolean =>
  !isUsed || account === undefined || account === current;

/** Notes who is signed in now. `clear` is to take the earlier account's data away. */
export function noteAccount(accounts: Accounts, given: unknown, clear: () => void): void {
  if (given != null && !isId(given)) {
    throw new StrataError(
      'bad-option',
      `account must give text or a number, or undefined for nobody, but got ${describe(given)}.`,
    );
  }
  const current = given == null || given === '' ? undefined : `${given}`;
  if (current === accounts.current) return;
  const { owner = current } = accounts;
  Object.assign(accounts, { current, owner: current ?? owner });
  if (accounts.owner !== owner) {
    accounts.switches++;
    accounts.isSwitching = true;
    try {
      clear();
    } finally {
      accounts.isSwitching = false;
    }
  }
  accounts.listeners.forEach((listener) => listener());
}
