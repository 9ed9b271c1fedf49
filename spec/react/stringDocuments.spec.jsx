// @vitest-environment happy-dom
import { act } from '@testing-library/react';
import { trustedDocuments } from 'redux-strata/graphql';
import {
  DataFetcher,
  useFragment,
  useMutation,
  useQuery,
  useSubscription,
} from 'redux-strata/react';
import { describe, expect, it } from 'vitest';
import { POST, RENAME } from './support/blog';
import { cache, createGraphQLApp } from './support/graphqlApp';

class TypedDocumentString extends String {
  __meta__ = { hash: 'abc' };
}
const typed = (text) => new TypedDocumentString(text);

const [Post, Rename] = [POST, RENAME].map(typed);
const Row = typed('fragment Row on Post { title }');
const RENAMED = 'subscription { renamed(id: "1") { id title } }';
const variables = { id: '1' };

describe("Code Generator's string documents", () => {
  it('are queries, fragments and mutations, and share their result with the text', async () => {
    const app = createGraphQLApp();
    const { result } = await app.renderHook(() => ({
      query: useQuery(Post, { variables }),
      row: useFragment(Row, '1'),
      rename: useMutation(Rename)[0],
    }));
    await app.serve();
    expect(result.current.query.data).toBe(app.client.query(POST, { variables }).data);

    act(() => void result.current.rename({ variables: { id: '1', title: 'New' } }));
    await app.serve();
    expect([result.current.row, app.client.readFragment(Row, '1')]).toEqual([
      { title: 'New' },
      { title: 'New' },
    ]);
  });

  it('subscribe once though each render makes a new one, and again for another text', async () => {
    const app = createGraphQLApp();
    let text = RENAMED;
    const { result, rerender } = await app.renderHook(() => useSubscription(typed(text)));
    const [feed] = app.feeds;
    act(() => feed.next({ data: { renamed: { __typename: 'Post', id: '1', title: 'One' } } }));
    expect(result.current.data.renamed.title).toBe('One');
    expect([...app.feeds][0]).toBe(feed);

    text = RENAMED.replace('"1"', '"2"');
    rerender();
    expect([...app.feeds].map(({ query }) => query)).toEqual([expect.stringContaining('"2"')]);
  });

  it.each([
    ['alone', typed('{ post(id: 1) { id } }')],
    ['with options', { query: Post, variables }],
  ])('are the needs of a DataFetcher, %s', async (_, needs) => {
    const app = createGraphQLApp();
    const Container = DataFetcher({ mapPropsToNeeds: () => needs })(({ post }) => post.id);
    const { container } = await app.render(<Container />);
    await app.serve();
    expect(container.textContent).toBe('1');
  });

  it('are written to the cache, and stand in for a named mutation', async () => {
    const { store, client, clock, send } = createGraphQLApp();
    const data = { post: { id: '1', title: 'Written' } };
    store.dispatch(cache.actions.write({ document: Post, variables, data }));
    expect(client.readFragment(Row, '1')).toEqual({ title: 'Written' });

    const rename = typed('mutation Own { rename(id: 1, title: "A") { id } }');
    void client.mutate('rename', { customMutations: { rename } });
    await clock.advance(0);
    expect(send.open[0].request.operationName).toBe('Own');
  });

  it('are trusted as their text is', async () => {
    expect(await trustedDocuments(cache, [Post, Rename])).toEqual(
      await trustedDocuments(cache, [POST, RENAME]),
    );
  });
});
