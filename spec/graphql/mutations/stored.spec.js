import { persist } from 'redux-strata/persist';
import { expect, it, onTestFinished, vi } from 'vitest';
import { memoryStorage } from '../../persist/support/storage.js';
import { createApp } from '../support/app.js';
import sample from './queue-format-1.json';

it('sends a create, and a mutation of what it makes, that 0.1.0 queued', async () => {
  const { store, cache, entity } = createApp();
  onTestFinished(persist(store, cache, { storage: memoryStorage(sample) }).stop);
  await vi.waitFor(
    () => expect(entity('Post', 4)).toMatchObject({ title: 'Draft', votes: 1 }),
    10_000,
  );
});
