import { buildSchema } from 'graphql';
import { describe, expect, it, vi } from 'vitest';
import { createApp } from '../support/app.js';
import { inDevelopment } from '../../support/development';

async function callByName(field, types) {
  const schema =
    buildSchema(`type Query { shop: Shop } type Shop { name: String, find(text: String!): String }
    type Mutation { ${field} } ${types}`);
  const { client, sent } = createApp({ backend: { schema } });
  const { error } = await client.mutate(/\w+/.exec(field)[0], { variables: { id: 1 } });
  return { error, text: sent()[0] };
}

describe('a mutation called by name', () => {
  it.each([
    ['cart(id: ID!): CartMutations', 'type CartMutations { id: ID, checkOut: Boolean }'],
    ['again: Mutation', ''],
  ])('is not sent if %s groups other mutations', async (field, types) => {
    const { error, text } = await callByName(field, types);
    expect([error.code, text]).toEqual(['bad-document', undefined]);
    expect(error.message).toMatch('Pass a document');
  });

  it.each([
    ['cart: Cart', 'type Cart { put(item: ID!): Int, empty: Boolean }'],
    ['cart(id: ID!): Cart', 'type Cart { deleteAll: Int }'],
    ['admin: Admin', 'type Admin { reindex: Boolean, shutDown: Boolean }'],
    ['billing: Billing', 'type Billing { markPaid: Boolean, refund: Boolean }'],
    ['recount: Tally', 'type Tally { rows: Int }'],
  ])('is sent with none of its fields if %s may group others', async (field, types) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const { error, text } = await callByName(field, types);
    expect(error).toBeUndefined();
    expect(text).toMatch(/\{ __typename \} \}$/);
    if (inDevelopment)
      expect(warn.mock.calls).toEqual([[expect.stringContaining('Pass a document')]]);
    warn.mockRestore();
  });

  it('leaves out the mutations that a payload leads to', async () => {
    const { text } = await callByName(
      'pay: PayPayload, wipe: Boolean',
      'type PayPayload { ok: Boolean, next: CartOps, root: Mutation } type CartOps { empty: Boolean }',
    );
    expect(text).toMatch(/\bok\b/);
    expect(text).not.toMatch(/empty|wipe/);
  });

  it.each([
    ['logOut: Goodbye', 'type Goodbye { success: Boolean }', 'success'],
    ['logIn(id: ID!): Session', 'type Session { jwt: String, createTime: Int }', 'jwt'],
    ['open: Shop', '', 'name'],
    ['wipe: WipePayload', 'type WipePayload { removeAfter: Int }', 'removeAfter'],
  ])('selects the data that %s gives', async (field, types, selected) => {
    expect((await callByName(field, types)).text).toMatch(selected);
  });
});
