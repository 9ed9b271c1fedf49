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
  /** A reset has taken the owner's data, and the owner has not been active since. */
  isCleared?: boolean;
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

export interface Author {
  /** Who was signed in when the write was made, or else whose data was on screen. */
  account?: string;
  /** Nobody was signed in. It may be a sign-in, so it need not wait for one. */
  signedOut?: true;
}

export function authorOf({ current, owner, isCleared }: Accounts): Author {
  if (current) return { account: current };
  return owner && !isCleared ? { account: owner, signedOut: true } : {};
}

export const mayLeave = ({ isUsed, current }: Accounts, { account, signedOut }: Author): boolean =>
  !isUsed || account === undefined || account === current || (!!signedOut && !current);

/** A function that fails counts as giving nobody, or it would stop the very action that cures it. */
export function accountReader(account: AccountOf) {
  let hasFailed = false;
  return (state: unknown): string | undefined => {
    try {
      const given = account(state);
      if (given == null || given === '') return undefined;
      if (isId(given)) return `${given}`;
      throw new StrataError(
        'bad-option',
        `account must give text or a number, or undefined for nobody, but got ${describe(given)}.`,
      );
    } catch (error) {
      if (!hasFailed) console.error(error);
      hasFailed = true;
      return undefined;
    }
  };
}

/** Notes who is signed in now. `clear` is to take the earlier account's data away. */
export function noteAccount(accounts: Accounts, current: string | undefined, clear: () => void) {
  if (current === accounts.current) return;
  const { owner = current } = accounts;
  Object.assign(accounts, { current, owner: current ?? owner });
  if (current) accounts.isCleared = false;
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
