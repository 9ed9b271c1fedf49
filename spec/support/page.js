import { onTestFinished, vi } from 'vitest';

/** Gives the test a document that it can hide and show. */
export function stubPage() {
  const document = Object.assign(new EventTarget(), { visibilityState: 'visible' });
  vi.stubGlobal('document', document);
  onTestFinished(() => vi.unstubAllGlobals());
  function set(visibilityState) {
    document.visibilityState = visibilityState;
    document.dispatchEvent(new Event('visibilitychange'));
  }
  return { hide: () => set('hidden'), show: () => set('visible') };
}
