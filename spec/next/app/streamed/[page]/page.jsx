import { connection } from 'next/server';
import { Suspense } from 'react';
import { Hydrated, Issues } from '../../client';
import { loadIssues } from '../../snapshots';

async function Loaded({ params }) {
  await connection();
  const { page } = await params;
  // This part comes once the layout is running in the browser.
  return (
    <Hydrated snapshot={await loadIssues(page, 2000)}>
      <Issues page={page} />
    </Hydrated>
  );
}

export default function Page({ params }) {
  return (
    <Suspense fallback="Loading">
      <Loaded params={params} />
    </Suspense>
  );
}
