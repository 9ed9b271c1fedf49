import { describe, expect, it } from 'vitest';
import { createApp } from '../support/app.js';

describe('an entity that comes up twice', () => {
  it('in a mutation is left as the later field gave it', async () => {
    const { client, entity } = createApp();
    await client.mutate(
      'mutation { a: rename(id: 1, title: "A") { title } b: rename(id: 1, title: "B") { title } }',
    );
    expect(entity('Post', '1').title).toBe('B');
  });

  it('in written data gets the fields of both places', () => {
    const { store, cache, entity } = createApp();
    const posts = [
      { id: '1', author: { id: 'u1' } },
      { id: '2', author: { id: 'u1', name: 'Ada' } },
    ];
    store.dispatch(
      cache.actions.write({ document: '{ posts { id author { id name } } }', data: { posts } }),
    );
    expect(entity('User', 'u1').name).toBe('Ada');
  });
});
