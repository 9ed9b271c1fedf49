/** An async storage in memory, which logs what is written and can run out of room. */
export function memoryStorage(contents = {}) {
  const items = new Map(Object.entries(contents));
  const storage = {
    items,
    written: [],
    quota: Infinity,
    size: () => [...items.values()].join('').length,
    text: () => [...items.values()].join('\n'),
    contents: () => Object.fromEntries(items),
    /** What a page would find if this one died now. */
    copy: () => Object.assign(memoryStorage(storage.contents()), { quota: storage.quota }),
    getItem: async (key) => items.get(key) ?? null,
    async setItem(key, value) {
      const growth = value.length - (items.get(key)?.length ?? 0);
      if (storage.quota < Infinity && storage.size() + growth > storage.quota) {
        throw new DOMException('The quota has been exceeded.', 'QuotaExceededError');
      }
      storage.written.push(key);
      items.set(key, value);
    },
    removeItem: async (key) => void items.delete(key),
  };
  return storage;
}

/** Calls `intercept(method, key)` before each call, and waits for it. */
export function intercepted(storage, intercept) {
  const wrap =
    (method) =>
    async (key, ...rest) => {
      await intercept(method, key);
      return storage[method](key, ...rest);
    };
  return { getItem: wrap('getItem'), setItem: wrap('setItem'), removeItem: wrap('removeItem') };
}

/** Records what a page would find, had this one died before each change to storage. */
export function withMoments(storage) {
  const moments = [];
  const spy = (method) => method !== 'getItem' && moments.push(storage.copy());
  return { moments, storage: intercepted(storage, spy) };
}

/**
 * Web Locks and one storage, shared by tabs. A frozen tab keeps its locks, and gets no answer until
 * it thaws. A closed tab's locks go, and its calls never return.
 */
export function browser(storage = memoryStorage()) {
  /** The requests that hold a lock or wait for one, oldest first. */
  let requests = [];

  function mayHold(own) {
    const ahead = requests.slice(0, requests.indexOf(own)).filter(({ name }) => name === own.name);
    return ahead.every(({ mode }) => mode === 'shared' && own.mode === 'shared');
  }

  function leave(isLeaving) {
    requests = requests.filter((request) => !isLeaving(request));
    for (const request of requests.filter(mayHold)) request.grant();
  }

  function openTab() {
    const tab = {};
    let awake, thaw, isClosed;

    async function request(name, { ifAvailable, signal, mode, steal }, callback) {
      await awake;
      const own = { tab, name, mode };
      const granted = new Promise((grant) => (own.grant = () => grant((own.isHeld = true))));
      const ended = new Promise((_, abort) => {
        own.abort = () => abort(new DOMException('The lock is gone.', 'AbortError'));
      });
      const robbed = requests.filter((other) => steal && other.name === name && other.isHeld);
      robbed.forEach((other) => other.abort());
      requests = steal ? [own, ...requests] : [...requests, own];
      leave((other) => robbed.includes(other));
      signal?.addEventListener('abort', () => own.isHeld || own.abort());
      try {
        if (ifAvailable && !own.isHeld) return callback(null);
        return await Promise.race([
          ended,
          granted.then(() => awake).then(() => callback({ name })),
        ]);
      } finally {
        await awake;
        leave((other) => other === own);
      }
    }

    const freeze = () => void (awake = new Promise((done) => (thaw = done)));
    const answerLater =
      (call) =>
      async (...args) => {
        if (isClosed) await awake;
        const answer = await call(...args);
        await awake;
        return answer;
      };
    const calls = ['getItem', 'setItem', 'removeItem'].map((name) => [
      name,
      answerLater((...args) => storage[name](...args)),
    ]);

    return {
      options: { storage: Object.fromEntries(calls), locks: { request } },
      freeze,
      thaw: () => thaw(),
      close() {
        isClosed = true;
        freeze();
        leave((request) => request.tab === tab);
      },
    };
  }
  return { storage, openTab };
}
