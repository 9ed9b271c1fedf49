import { buildSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';

const backend = {
  schema: buildSchema(`
    scalar Day
    input Filter { tags: [String!], day: Day }
    type Query { echo(filter: Filter): String }
  `),
  rootValue: { echo: ({ filter }) => JSON.stringify(filter) },
};
const ECHO = 'query ($filter: Filter) { echo(filter: $filter) }';

class Day {
  text = 'Monday';
  toJSON() {
    return this.text;
  }
}

describe.each([
  ['a variable', () => ({ tags: ['a'] }), (it) => (it.filter = { tags: ['b'] })],
  ['a nested list', () => ({ tags: ['a'] }), (it) => it.filter.tags.push('b')],
  ['a Date', () => ({ day: new Date(0) }), (it) => it.filter.day.setUTCFullYear(2000)],
  ['an instance', () => ({ day: new Day() }), (it) => (it.filter.day.text = 'Friday')],
])('%s that the caller changes after the call', (_, makeFilter, change) => {
  const first = JSON.stringify(makeFilter());
  const setUp = (options) => ({
    ...createApp({ backend, ...options }),
    variables: { filter: makeFilter() },
  });

  it('does not change what fetch answers', async () => {
    const { client, variables } = setUp();
    const replies = [client.fetch(ECHO, { variables })];
    change(variables);
    replies.push(client.fetch(ECHO, { variables }));
    const echoes = (await Promise.all(replies)).map(({ data }) => data.echo);
    expect(echoes).toEqual([first, JSON.stringify(variables.filter)]);
  });

  it('does not change what a query fetches again', async () => {
    const { client, variables } = setUp();
    const { refetch } = client.query(ECHO, { variables });
    change(variables);
    expect((await refetch()).data.echo).toBe(first);
  });

  it('does not change a selector, even once its data has been collected', async () => {
    const { client, variables, store, clock, selectors } = setUp({ ttl: { keepUnused: 1000 } });
    const select = client.makeQuerySelector(ECHO, { variables });
    change(variables);
    const read = async () => (select(store.getState()), await tick(), select(store.getState()));
    expect((await read()).data.echo).toBe(first);
    await clock.advance(10_000);
    expect(selectors.selectStats(store.getState()).results).toBe(0);
    expect((await read()).data.echo).toBe(first);
  });

  it('does not change what setVariables set', async () => {
    const { mount, variables } = setUp();
    const view = mount(ECHO);
    view.current.setVariables(variables);
    change(variables);
    await tick();
    expect(view.current.data.echo).toBe(first);
  });
});

it('gives the function of setVariables a copy, which it may change', async () => {
  const { client, mount } = createApp({ backend });
  const options = (key) => ({ key, variables: { filter: { tags: ['a'] } } });
  const view = mount(ECHO, options('changed'));
  await tick();
  view.current.setVariables((current) => (current.filter.tags.push('b'), current));
  await tick();
  const { data } = await client.fetch(ECHO, options('other'));
  expect([view.current.data.echo, data.echo]).toEqual(['{"tags":["a","b"]}', '{"tags":["a"]}']);
});
