import fc from 'fast-check';
import { tempId } from 'redux-strata';
import { describe, expect, it } from 'vitest';
import { begin, commit, revert } from '../../support/actions';
import { liveTracker, tracker } from '../../support/tracker';
import { roundTrip } from '../../support/values';

function create(app, id, member = {}) {
  const { merge, insert, mutate } = app.actions;
  const optimistic = [merge({ Issue: { id } }), insert({ key: 'k', type: 'Issue', id, ...member })];
  return app.dispatch(mutate({ request: { id }, shape: 'Issue', creates: id, optimistic }));
}

describe('a commit', () => {
  it('replays no guess above it when it confirms just what was guessed', async () => {
    let reads = 0;
    const app = liveTracker({ types: { Issue: { id: ({ id }) => (reads++, id) } } });
    app.receiveIssues('k');
    const ids = Array.from({ length: 60 }, tempId);
    for (const id of ids) create(app, id);

    reads = 0;
    for (const index of ids.keys()) {
      await app.clock.advance(0);
      await app.calls[index].answer({ id: index, title: 'From the server' });
      expect(app.ids('k')).toEqual(ids.map((id, at) => (at <= index ? at : id)));
    }
    expect(reads).toBeLessThan(10 * ids.length);
  });

  it('shows an id that was created again under its own pending delete, at every step', () => {
    const app = tracker();
    app.merge({ Issue: { id: 1, title: 'Old', votes: 3 } });
    app.dispatch(begin('delete', app.actions.remove({ Issue: 1 })));
    app.dispatch(begin('create', app.actions.merge({ Issue: { id: 1, title: 'New' } })));
    const echo = app.actions.remove({ Issue: 1 });
    for (const action of [echo, commit('delete'), commit('create')]) {
      app.dispatch(action);
      expect(app.entity('Issue', 1)).toEqual({ id: 1, title: 'New' });
    }
  });

  it('leaves no temporary entity that got no id, and makes its list stale', async () => {
    const app = liveTracker();
    const { merge, mutate } = app.actions;
    app.receive({ key: 'k', shape: 'Issue', data: { id: 1, comments: [{ id: 7 }] } });
    const optimistic = [merge({ Issue: { id: 1, comments: [7, { id: tempId() }] } })];
    app.dispatch(mutate({ request: 'comment', optimistic }));
    await app.calls[0].answer(null);
    expect(app.result('k')).toMatchObject({ data: { comments: [{ id: 7 }] }, stale: true });
    expect(JSON.stringify(app.getState().cache.records)).not.toContain('tmp_');
  });

  it('makes both sides of an inverse stale when it undoes a later word on the link', async () => {
    const types = {
      Tag: { links: { issues: ['Issue'] } },
      Issue: { links: { tags: ['Tag'] }, inverse: { tags: 'issues' } },
    };
    const app = liveTracker({ types });
    app.receive({ key: 'tag', shape: 'Tag', data: { id: 1, issues: [] } });
    app.mutate({
      request: 'clear',
      optimistic: [app.actions.merge({ Issue: { id: 1, tags: [] } })],
    });
    app.merge({ Issue: { id: 1, tags: [1] } });
    await app.calls[0].answer(null);
    expect(app.result('tag')).toMatchObject({ data: { issues: [] }, stale: true });
  });

  it('makes an entity stale that a cascade took while its move was on its way', async () => {
    const types = {
      Comment: { links: { issue: 'Issue' } },
      Issue: {
        links: { comments: ['Comment'] },
        inverse: { comments: 'issue' },
        cascade: ['comments'],
      },
    };
    const app = liveTracker({ types });
    const { merge, remove } = app.actions;
    app.receive({ key: 'k', shape: 'Issue', data: { id: 2, comments: [] } });
    app.merge({ Issue: { id: 1, comments: [{ id: 7, text: 'Kept' }] } });
    app.mutate({ request: 'delete', queue: 'a', optimistic: [remove({ Issue: 1 })] });
    app.mutate({
      request: 'move',
      queue: 'b',
      optimistic: [merge({ Comment: { id: 7, issue: 2 } })],
    });
    for (const call of app.calls) await call.answer(null);
    expect(app.result('k')).toMatchObject({ data: { comments: [{ id: 7 }] }, stale: true });
  });

  it('makes a list stale when it undoes a later word on it, but not for other commits', async () => {
    const app = liveTracker();
    const leave = (id) => app.actions.detach({ key: 'k', type: 'Issue', id });
    app.receiveIssues('k', 1, 2, 3);
    for (const id of [1, 2, 3]) app.mutate({ request: id, optimistic: [leave(id)] });
    await app.calls[1].answer(null);
    await app.calls[0].answer(null);
    expect(app.result('k').stale).toBe(false);
    app.receiveIssues('k', 3);
    await app.calls[2].answer(null);
    expect(app.result('k')).toMatchObject({ data: [], stale: true });
  });

  it.each([
    ['Theirs', true],
    ['Mine', false],
  ])('after a push of the title "%s" leaves stale: %s', async (title, stale) => {
    const app = liveTracker();
    const { merge, mutate } = app.actions;
    app.receiveIssues('k', 1);
    const optimistic = [merge({ Issue: { id: 1, title: 'Mine' } })];
    app.dispatch(mutate({ request: 'rename', optimistic }));
    app.merge({ Issue: { id: 1, title } });
    await app.calls[0].answer(null);
    expect(app.result('k')).toMatchObject({ data: [{ title: 'Mine' }], stale });
  });
});

const step = fc.record({
  kind: fc.constantFrom('create', 'create', 'detach', 'commit', 'commit', 'revert', 'load'),
  pick: fc.oneof(fc.constant(0), fc.nat(5)),
  position: fc.constantFrom('start', 'end', 'end', 1),
});

it('shows after any settlement what replaying every guess would', () => {
  const property = fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
    const on = { together: ({ payload }) => payload };
    const app = tracker({ on });
    const { merge, insert, detach, receive } = app.actions;
    const together = (...payload) => ({ type: 'together', payload });
    const load = (ids) => receive({ key: 'k', shape: ['Issue'], data: ids.map((id) => ({ id })) });
    const open = [];
    app.dispatch(load([100, 101]));

    steps.forEach(({ kind, pick, position }, serial) => {
      const member = { key: 'k', type: 'Issue', id: app.ids('k')[pick] ?? 100 };
      if (kind === 'load') app.dispatch(load([100, ...open.slice(0, pick).map((it) => it.serial)]));
      else if (kind === 'create' || kind === 'detach') {
        const id = kind === 'create' && tempId();
        const guess = id
          ? together(merge({ Issue: { id } }), insert({ ...member, id, position }))
          : detach(member);
        app.dispatch(begin(serial, guess));
        open.push({ serial, created: id ? [{ tempId: id, id: serial }] : [] });
      } else if (open.length > 0) {
        const [{ serial: id, created }] = open.splice(pick % open.length, 1);
        const { meta, ...action } = commit(id);
        app.dispatch(
          kind === 'revert' ? revert(id) : { ...action, meta: { ...meta, strata: { created } } },
        );
      }

      const { cache, ...rest } = roundTrip(app.getState());
      const fresh = tracker({
        on,
        preloaded: { ...rest, cache: { ...cache, pending: [], guessed: [] } },
      });
      for (const { id, action } of cache.pending) fresh.dispatch(begin(id, action));
      expect(app.result('k').data).toEqual(fresh.result('k').data);
    });
  });
  fc.assert(property, { seed: 12, numRuns: 150 });
});
