import { describe, expect, it } from 'vitest';
import { tempId } from 'redux-strata';
import { countingReads } from '../support/countingReads';
import { issuesOf, liveTracker, tracker } from '../support/tracker';

const range = (length) => Array.from({ length }, (_, index) => index);
const setUp = (options) => liveTracker({ ttl: { keepUnused: 1000 }, ...options });
const textOf = (app) => JSON.stringify(app.getState());

describe('a deleted entity', () => {
  it('leaves no trace in what is still shown, which reads as before', async () => {
    const app = setUp();
    const gone = { id: 'gone' };
    const kept = { id: 1, author: gone, comments: [gone, { id: 2 }] };
    const shape = { items: ['Issue'], byId: { '[id]': 'Issue' } };
    app.receive({ key: 'k', shape, data: { items: [kept, gone], byId: { gone } } });
    app.mount(() => app.result('k'));
    app.remove({ Issue: 'gone', User: 'gone', Comment: 'gone' });
    const { data } = app.result('k');
    await app.clock.advance(2000);
    expect(textOf(app)).not.toContain('gone');
    expect(app.result('k').data).toEqual(data);
    expect(data).toEqual({ items: [{ id: 1, author: null, comments: [{ id: 2 }] }], byId: {} });
  });

  it('is remembered for as long as an older request is in flight', async () => {
    const app = setUp({ transport: { timeout: Infinity } });
    app.mount(() => app.result('k'));
    app.load({ key: 'k', shape: ['Issue'], request: 'k' });
    app.remove({ Issue: 'gone' });
    await app.clock.advance(5000);
    await app.calls[0].answer(issuesOf(1, 'gone'));
    expect(app.ids('k')).toEqual([1]);
    await app.clock.advance(3000);
    expect(app.getState().cache.records.filter(({ row }) => !row)).toEqual([]);
  });
});

describe('a swap of ids is forgotten', () => {
  it.each([
    ['with its entity', (actions, id) => [actions.merge({ Issue: { id } })]],
    ['though nothing was guessed', () => []],
  ])('%s, also when two creates got one id', async (_, guess) => {
    const app = setUp();
    for (const index of range(2)) {
      const id = tempId();
      app.mutate({
        request: index,
        optimistic: guess(app.actions, id),
        creates: id,
        shape: 'Issue',
      });
      await app.calls[index].answer({ id: 42 });
    }
    expect(textOf(app)).toContain('tmp_');
    await app.clock.advance(3000);
    expect(textOf(app)).not.toContain('tmp_');
  });
});

describe('the end of a lease in a connected graph', () => {
  const types = {
    Org: { links: { projects: ['Project'] }, inverse: { projects: 'org' } },
    Project: { links: { org: 'Org', issues: ['Issue'] }, inverse: { issues: 'project' } },
    Issue: { links: { project: 'Project' } },
  };

  it('looks at as few records in a large one as in a small one, which goes whole in the end', () => {
    const [small, large] = [50, 2000].map((size) => {
      const { reducer, actions } = tracker({ types, ttl: { keepUnused: 100 } });
      const data = { id: 1, projects: [{ id: 1, issues: issuesOf(...range(size)) }] };
      const held = { held: ['k'] };
      const filled = reducer(undefined, actions.receive({ key: 'k', shape: 'Org', data }));
      let { state, count } = countingReads(reducer(filled, actions.sweep(0, held)));
      const dispatch = (action) => (state = reducer(state, action));
      dispatch(actions.merge({ Issue: { id: 7, votes: 1 } }));
      dispatch(actions.sweep(100, held));
      const looked = count(() => dispatch(actions.sweep(200, held)));
      expect(state.cache).toMatchObject({ entities: size + 2, leases: [] });
      [300, 400].forEach((now) => dispatch(actions.sweep(now)));
      expect(state.cache.records).toEqual([]);
      return looked;
    });
    expect(large).toBe(small);
  });
});
