interface Renewals {
  latest?: Promise<unknown>;
  /** The latest that has ended, and so is behind the headers that a request reads now. */
  ended?: Promise<unknown>;
}

// eslint-disable-next-line no-restricted-syntax -- A sender belongs to no cache.
const bySender = new WeakMap<object, Renewals>();

/**
 * Call it as a request reads its headers, and the function that it gives if those are turned down.
 * That calls `renew`, unless a renewal has been under way since.
 */
export function renewalFor(sender: object, renew: () => unknown): () => Promise<unknown> {
  if (!bySender.has(sender)) bySender.set(sender, {});
  const renewals = bySender.get(sender)!;
  const known = renewals.ended;
  return () => {
    if (renewals.latest !== known) return renewals.latest!;
    const renewal: Promise<unknown> = Promise.resolve()
      .then(renew)
      .finally(() => void (renewals.ended = renewal));
    return (renewals.latest = renewal);
  };
}
