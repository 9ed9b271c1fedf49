import { Hydrated, InRender, Issues, Never } from '../../client';
import { loadIssues } from '../../snapshots';

export const generateStaticParams = () => [
  { way: 'hydrated', page: '1' },
  { way: 'hydrated', page: '2' },
  { way: 'in-render', page: '4' },
  { way: 'never', page: '5' },
];

async function cachedIssues(page) {
  'use cache';
  return loadIssues(page);
}

/** It has no Suspense boundary, so all of it is prerendered. */
export default async function Page({ params }) {
  const { way, page } = await params;
  const Wrapper = { hydrated: Hydrated, 'in-render': InRender, never: Never }[way];
  return (
    <Wrapper snapshot={await cachedIssues(page)}>
      <Issues page={page} />
    </Wrapper>
  );
}
