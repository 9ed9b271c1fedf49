import { contextOf } from '../plugin';

export interface Store<State = unknown> {
  getState(): State;
  dispatch(action: never): unknown;
  subscribe(listener: () => void): () => void;
}

export type AccountOf<State> = (state: State) => string | number | null | undefined;

export interface Account {
  /** Whose data the cache holds. */
  owner?: string;
  /** The cache is being emptied for another account. */
  isSwitching?: boolean;
  /** How often one account has replaced another. */
  switches: number;
}

/** Returns a function that reads the account from the option, or else from the transport. */
export function watchAccount<State>(store: Store<State>, account?: AccountOf<State>) {
  if (!account) return fromTransport(store);
  let owner: string | undefined;
  let switches = 0;
  return (): Account => {
    const current = account(store.getState())?.toString() || owner;
    if (owner !== undefined && current !== owner) switches++;
    owner = current;
    return { owner, switches };
  };
}

function fromTransport(store: Store): () => Account {
  try {
    const { accounts } = contextOf(store);
    return () => ({ ...accounts });
  } catch {
    return () => ({ switches: 0 });
  }
}
