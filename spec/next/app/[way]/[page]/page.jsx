import { setTimeout as wait } from 'node:timers/promises';
import { Suspense } from 'react';
import { dehydrate } from 'redux-strata/persist';
import { Hydrated, InRender, Issues, Never } from '../../client';
import { cache, issuesOf, makeStore } from '../../store';

async function Loaded({ page, Wrapper = Hydrated, delay = 0 }) {
  const store = makeStore((id) => wait(delay, [{ id, title: `Issue ${id}` }]));
  await store.dispatch(cache.actions.load(issuesOf(page)));
  return (
    <Wrapper snapshot={dehydrate(cache, store.getState())}>
      <Issues page={page} />
    </Wrapper>
  );
}

export default async function Page({ params }) {
  const { way, page } = await params;
  if (way !== 'streamed') {
    return <Loaded page={page} Wrapper={{ 'in-render': InRender, never: Never }[way]} />;
  }
  // This part comes once the layout is running in the browser.
  return (
    <Suspense fallback="Loading">
      <Loaded page={page} delay={2000} />
    </Suspense>
  );
}
