import { buildSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { createLimitedApp } from '../support/limited.js';

const schema = buildSchema(`
  type Sign { id: ID!, text(font: String): String }
  type Query { sign: Sign, motto: String }
  type Mutation { paint(text: String!): Sign }`);

/** Shows a sign in each font, paints it, and gives the size of the mutation. */
async function paint(fonts, text, options) {
  let painted = 'Old';
  let mottos = 0;
  const sign = { id: '1', text: () => painted };
  const rootValue = {
    sign,
    motto: () => `${++mottos}`,
    paint: (args) => ((painted = args.text), sign),
  };
  const { client, mount, sizes } = await createLimitedApp({ schema, rootValue }, options);
  const SIGN = 'query ($font: String) { sign { text(font: $font) } }';
  await client.fetch('{ motto }');
  mount('{ motto }');
  for (const font of fonts) await client.fetch(SIGN, { variables: { font } });
  const views = fonts.map((font) => mount(SIGN, { variables: { font } }));

  const before = sizes().length;
  expect((await client.mutate('paint', { variables: { text } })).error).toBeUndefined();
  await expect
    .poll(() => views.every(({ current }) => current.data.sign.text === text), { timeout: 30_000 })
    .toBe(true);
  expect(mottos).toBe(1);
  return sizes().slice(before);
}

describe('a mutation by name', () => {
  const fonts = (count, length) => Array.from({ length: count }, (_, n) => n + 'é'.repeat(length));

  it('selects for as many queries as fit, and the others are fetched again', async () => {
    const [mutation] = await paint(fonts(6, 10_000), 'New');
    expect(mutation).toBeGreaterThan(60_000);
  });

  it('selects only ids if its variables leave no room for more', async () => {
    const [mutation] = await paint(fonts(1, 10_000), 'x'.repeat(90_000));
    expect(mutation).toBeLessThan(91_000);
  });

  it("selects all if the caller's own variables are too large", async () => {
    expect(await paint(fonts(2, 10), 'x'.repeat(120_000), { limit: Infinity })).toHaveLength(1);
  });
});
