import { dehydrate } from 'redux-strata/persist';
import { HydratedGraphQL, Notice } from '../client';
import { graphqlCache, makeStore, NOTICE } from '../store';

async function cachedNotice() {
  'use cache';
  const { store, client } = makeStore(async () => ({ data: { notice: 'Closed', motto: 'Soon' } }));
  await client.fetch(NOTICE);
  return dehydrate(graphqlCache, store.getState());
}

export default async function Page() {
  return (
    <HydratedGraphQL snapshot={await cachedNotice()}>
      <Notice />
    </HydratedGraphQL>
  );
}
