import { buildSchema } from 'graphql';
import { tempId, transportOf } from 'redux-strata';
import { httpTransport } from 'redux-strata/graphql';
import { describe, expect, it } from 'vitest';
import { createApp, tick } from '../support/app.js';
import { startScriptedServer } from '../support/servers.js';

const schema = buildSchema(`
  type Task { id: ID!, title: String, owner: String!, note: String, steps: [Step!] }
  type Step { id: ID!, text: String }
  type Reason { message: String }
  type TakenError { message: String }
  union AddResult = Task | TakenError
  type TaskPayload { task: Task, deletedId: ID, userErrors: [Reason!], objections: [Reason!], error: Reason, problems: [Task!] }
  type TaskOps { drop(id: ID!): Boolean }
  type Query { tasks: [Task!]!, motto: String }
  type Mutation {
    rename(id: ID!, title: String!): Task
    add(title: String!, steps: [String!]): Task
    tryAdd: AddResult
    propose: TaskPayload
    drop(id: ID!): Boolean
    fail: Boolean!
    tasks: TaskOps
  }`);

const down = () => Promise.reject(new Error('Down.'));
const reasons = [{ message: 'Taken.' }];

/** An app that shows two tasks. `resolvers` take the place of the server's own. */
async function setUp(resolvers) {
  const task = (id, title, more) => ({ id, title, owner: down, note: 'old', ...more });
  const tasks = [task('1', 'A'), task('2', 'B')];
  const rootValue = {
    tasks: (_, __, { operation }) => (operation.operation === 'query' ? tasks : { drop: down }),
    motto: 'Go',
    rename: ({ id, title }) => Object.assign(tasks[id - 1], { title }),
    add({ title, steps = [] }) {
      const made = steps.map((text) => ({ id: `s-${text}`, text }));
      return tasks[tasks.push(task(`${tasks.length + 1}`, title, { steps: made })) - 1];
    },
    fail: down,
    ...resolvers,
  };
  const app = createApp({ backend: { schema, rootValue } });
  const view = app.mount('{ tasks { id title } }');
  app.mount('{ motto }');
  await tick();
  const { insert, remove } = app.cache.actions;
  return {
    ...app,
    tasks,
    view,
    titles: () => view.current.data.tasks.map(({ title }) => title).join(''),
    refetches: () =>
      app
        .sent()
        .slice(1)
        .filter((text) => text.startsWith('query')),
    dropFirst: [remove({ Task: 1 })],
    append: (id) => [insert({ parent: app.cache.root, path: 'tasks', type: 'Task', id })],
  };
}

describe('a mutation that ran, though an error took its answer', () => {
  const RENAME = 'rename(id: 1, title: "X")';

  it.each([
    ['a null bubbled up', `mutation { ${RENAME} { title owner } }`],
    ['a later field failed', `mutation { ${RENAME} { title } fail }`],
  ])('is fetched again when %s, and its guess shows until then', async (_, document) => {
    for (const optimisticResponse of [undefined, { rename: { id: '1', title: 'X?' } }]) {
      const { client, server, view, titles, refetches } = await setUp();
      const reply = client.mutate(document, { optimisticResponse, transport: server.execute });
      server.hold();
      expect(await reply).toMatchObject({
        data: undefined,
        error: { kind: 'field', message: 'Down.' },
      });
      await tick();
      expect([titles(), view.current.stale]).toEqual([optimisticResponse ? 'X?B' : 'AB', true]);
      await server.held[0].answer();
      expect([titles(), view.current.stale]).toEqual(['XB', false]);
      expect(refetches().join()).not.toMatch('motto');
    }
  });

  it.each([true, false])(
    'leaves no temporary id behind (named in creates: %s)',
    async (isNamed) => {
      const { client, view, append, sent } = await setUp();
      const id = tempId();
      const created = client.mutate('mutation { add(title: "C") { title owner } }', {
        optimisticResponse: { add: { id, title: 'C' } },
        optimistic: append(id),
        creates: isNamed ? id : undefined,
      });
      const renamed = client.mutate('rename', { variables: { id, title: 'D' } });
      expect((await created).error.message).toBe('Down.');
      expect((await renamed).error.code).toBe('dependency-failed');
      await tick();
      expect(view.current.data.tasks.map(({ id }) => id)).toEqual(['1', '2', '3']);
      expect(sent().join()).not.toMatch('rename');
    },
  );

  it('renews a field that failed in the answer', async () => {
    const { client, mount, tasks } = await setUp();
    const notes = mount('{ tasks { note } }');
    await tick();
    const answers = [down];
    tasks[0].note = () => answers.pop()?.() ?? 'new';
    await client.mutate(`mutation { ${RENAME} { title note } }`);
    await tick();
    expect(notes.current.data.tasks[0].note).toBe('new');
  });

  it.each([
    ['an error with no path', () => ({ data: { rename: null }, errors: reasons })],
    ['a lost answer', () => Promise.reject(Object.assign(new Error('Cut.'), { lost: true }))],
  ])('may have, after %s, so what it selects is fetched again', async (_, spoil) => {
    const { client, server, titles } = await setUp();
    const transport = (request) => server.execute(request).then(spoil);
    expect(
      (await client.mutate(`mutation { ${RENAME} { title } }`, { transport })).error,
    ).toBeDefined();
    await tick();
    expect(titles()).toBe('XB');
  });

  it.each([
    { status: 302, headers: { location: '/login' } },
    { type: 'text/html', body: '<form>Sign in</form>' },
  ])('may have, after %j', async (answer) => {
    const { client, dropFirst, titles, refetches } = await setUp();
    const transport = httpTransport((await startScriptedServer(answer)).url);
    const { error } = await client.mutate('drop', {
      variables: { id: 1 },
      optimistic: dropFirst,
      transport,
    });
    await tick();
    expect([error.kind, titles(), refetches().length]).toEqual(['network', 'AB', 1]);
  });
});

describe('a refusal', () => {
  const PROPOSE =
    'mutation { propose { task { id title } deletedId userErrors { message } objections { message } } }';

  it.each([
    [PROPOSE, { propose: { userErrors: reasons } }, { propose: { userErrors: reasons } }],
    [
      'mutation { tryAdd { ... on TakenError { message } } }',
      { tryAdd: { __typename: 'TakenError', message: 'Taken.' } },
      { tryAdd: reasons[0] },
    ],
  ])(
    'inside the answer to %s reaches the caller, and undoes the guess',
    async (document, resolvers, data) => {
      const { client, cache, append, dropFirst, titles, refetches } = await setUp(resolvers);
      const id = tempId();
      const optimistic = [
        cache.actions.merge({ Task: { id, title: 'C' } }),
        ...append(id),
        ...dropFirst,
      ];
      const reply = client.mutate(document, { optimistic, creates: id });
      const renamed = client.mutate('rename', { variables: { id, title: 'D' } });
      expect(titles()).toBe('BC');
      expect(await reply).toMatchObject({ data, error: undefined });
      expect((await renamed).error.code).toBe('dependency-failed');
      await tick();
      expect([titles(), refetches()]).toEqual(['AB', []]);
    },
  );

  it('under a name that says nothing still reaches the caller of a create', async () => {
    const { client, append, titles } = await setUp({ propose: { objections: reasons } });
    const id = tempId();
    const optimisticResponse = { propose: { task: { id, title: 'C' } } };
    expect(
      await client.mutate(PROPOSE, { optimisticResponse, optimistic: append(id), creates: id }),
    ).toMatchObject({
      data: { propose: { objections: reasons } },
      error: { kind: 'response', code: 'missing-id' },
    });
    expect(titles()).toBe('AB');
  });

  it.each([
    ['mutation { drop(id: 1) }', { drop: false }],
    ['mutation { tasks { drop(id: 1) } }', {}],
    ['mutation { a: drop(id: 9) b: drop(id: 1) }', { drop: ({ id }) => id === '9' || down() }],
    [PROPOSE, { propose: { deletedId: '9', userErrors: reasons } }],
  ])('of what may be only a part of %s has the guess checked', async (document, resolvers) => {
    const { client, dropFirst, titles } = await setUp(resolvers);
    await client.mutate(document, { optimistic: dropFirst });
    await tick();
    expect(titles()).toBe('AB');
  });

  it.each([
    ['userErrors { message }', { userErrors: [] }],
    ['error { message }', { error: { message: null } }],
    ['problems { title }', { problems: [{ id: '2', title: 'B' }] }],
  ])('is not read into %s of %j', async (selection, propose) => {
    const { client, dropFirst, titles, refetches } = await setUp({ propose });
    await client.mutate(`mutation { propose { ${selection} } }`, { optimistic: dropFirst });
    await tick();
    expect([titles(), refetches()]).toEqual(['B', []]);
  });
});

describe('the ids of a guess', () => {
  it('are all matched with the answer, nested ones too', async () => {
    const { client, server } = await setUp();
    const [id, first, second] = [tempId(), tempId(), tempId()];
    const steps = [
      { id: first, text: 'x' },
      { id: second, text: 'y' },
    ];
    client.mutate('mutation { add(title: "C", steps: ["y", "x"]) { title steps { text } } }', {
      optimisticResponse: { add: { id, title: 'C', steps } },
      creates: [id, first],
    });
    await Promise.all(
      [id, first, second].map((id) => client.mutate('drop', { variables: { id } })),
    );
    expect(server.requests.slice(2).map(({ variables }) => variables.id)).toEqual([
      '3',
      's-x',
      's-y',
    ]);
  });

  it('leave nothing behind where the answer has none for them', async () => {
    const { client, cache, append, titles, entity } = await setUp({ drop: true });
    const id = tempId();
    await client.mutate('mutation { drop(id: 9) }', {
      optimistic: [cache.actions.merge({ Task: { id, title: 'C' } }), ...append(id)],
      optimisticResponse: { drop: true },
    });
    await tick();
    expect([titles(), entity('Task', id)]).toEqual(['AB', undefined]);
  });

  it('find an entity that a query brought before the answer did', async () => {
    const { client, server, view } = await setUp();
    const id = tempId();
    const transport = async (request) => {
      const answer = await server.execute(request);
      await view.current.refetch();
      return answer;
    };
    client.mutate('add', {
      variables: { title: 'C' },
      optimisticResponse: { add: { id } },
      transport,
    });
    await client.mutate('drop', { variables: { id } });
    expect(server.requests.at(-1).variables).toEqual({ id: '3' });
  });
});

it.each([{ data: { drop: true } }, { errors: reasons }])(
  'gives the extensions beside %j',
  async (answer) => {
    const transport = async () => ({ ...answer, extensions: { cost: 3 } });
    const reply = await (await setUp()).client.mutate('drop', { variables: { id: 1 }, transport });
    expect(reply.extensions).toEqual({ cost: 3 });
  },
);

describe("the queue's settings", () => {
  it('time a mutation out', async () => {
    const { client, server, clock } = await setUp();
    server.hold();
    const reply = client.mutate('drop', { variables: { id: 1 }, timeout: 50 });
    await clock.advance(50);
    expect((await reply).error).toMatchObject({ code: 'outcome-unknown', cause: 'timeout' });
  });

  it('have a query fetched again', async () => {
    const { client, view, titles } = await setUp();
    await client.mutate('add', {
      variables: { title: 'C' },
      invalidates: [{ key: view.current.resultKey }],
    });
    await tick();
    expect(titles()).toBe('ABC');
  });

  it('let a mutation supersede one that waits, or refuse to wait offline', async () => {
    const online = { isOnline: () => false, subscribe: () => () => {} };
    const { client, store } = createApp({ backend: { schema }, transport: { online } });
    for (const title of 'XY')
      client.mutate('rename', { variables: { id: 1, title }, supersedes: 'title' });
    const { error } = await client.mutate('drop', { variables: { id: 2 }, offline: 'fail' });
    expect(error.code).toBe('offline');
    expect(
      transportOf(store)
        .getWrites()
        .map(({ request }) => request.variables.title),
    ).toEqual(['Y']);
  });
});
