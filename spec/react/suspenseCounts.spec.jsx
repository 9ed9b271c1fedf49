// @vitest-environment happy-dom
import { act, render } from '@testing-library/react';
import { Suspense } from 'react';
import { Provider } from 'react-redux';
import { useSuspenseQuery } from 'redux-strata/react';
import { describe, expect, it } from 'vitest';
import { createApp } from '../graphql/support/app';
import { createHarbour } from '../graphql/support/harbour';
import { Boundary, inAct } from './support/app';

const FLEET = 'fleet(first: $n) { nodes { id name } }';

async function mount(field, way = 'setVariables') {
  const app = createApp({ backend: createHarbour() });
  const query = `query ($n: Int, $text: String) { echo(text: $text) boats: ${field} }`;
  let result;
  function Boats({ variables }) {
    result = useSuspenseQuery(query, { variables });
    const { boats } = result.data;
    return (boats.nodes ?? boats).map(({ id }) => id).join();
  }
  const page = (variables) => (
    <Provider store={app.store}>
      <Boundary>
        <Suspense fallback="Waiting">
          <Boats variables={variables} />
        </Suspense>
      </Boundary>
    </Provider>
  );
  app.server.hold();
  const view = await inAct(() => render(page({ n: 2 })));
  const answer = () => act(() => app.server.held.shift().answer());
  await answer();
  return {
    ...app,
    answer,
    result: () => result,
    text: () => view.container.textContent,
    change: (variables) =>
      inAct(() =>
        way === 'a prop' ? view.rerender(page(variables)) : result.setVariables(variables),
      ),
  };
}

describe.each(['setVariables', 'a prop'])('under Suspense, through %s', (way) => {
  it.each([
    [FLEET, '1,2', '1,2,3,4'],
    ['list(last: $n) { id }', '11,12', '9,10,11,12'],
    ['rows(limit: $n) { id }', '1,2', '1,2,3,4'],
    // With both directions it is no page, so each count has a list of its own.
    ['list(first: $n, last: 9) { id }', '1,2', '1,2,3,4'],
  ])('a higher count keeps the rows of %s', async (field, before, after) => {
    const { change, answer, text, result } = await mount(field, way);
    await change({ n: 4 });
    expect([text(), result().status]).toEqual([before, 'loading']);
    await answer();
    expect([text(), result().status, result().previous]).toEqual([after, 'complete', undefined]);
  });

  it('a count that is raised twice keeps them until the end', async () => {
    const { change, answer, text, server } = await mount(FLEET, way);
    await change({ n: 4 });
    await change({ n: 6 });
    while (server.held.length > 0) {
      expect(text()).toMatch(/^1,2/);
      await answer();
    }
    expect(text()).toBe('1,2,3,4,5,6');
  });

  it('a failure of the next page keeps them, and comes back as the error', async () => {
    const { change, text, result, server } = await mount(FLEET, way);
    await change({ n: 4 });
    await act(() => server.held.shift().fail());
    expect([text(), result().status]).toEqual(['1,2', 'error']);
  });

  it('another new variable suspends, though the count rose too', async () => {
    const { change, text } = await mount(FLEET, way);
    await change({ n: 4, text: 'new' });
    expect(text()).toBe('Waiting');
  });
});

it('keeps the rows live while the next ones load, and suspends after a reset', async () => {
  const { change, text, result, store, cache } = await mount(FLEET);
  await change({ n: 4 });
  await inAct(() => void store.dispatch(cache.actions.merge({ Boat: { id: '1', name: 'Ark' } })));
  expect(result().data.boats.nodes[0].name).toBe('Ark');
  await inAct(() => void store.dispatch(cache.actions.reset()));
  expect(text()).toBe('Waiting');
});
