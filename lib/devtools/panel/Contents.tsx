import { useDeferredValue, useMemo, useState, type ReactNode } from 'react';
import { isObject } from '../../common/json';
import type { Definition } from '../../kernel/definition/definition';
import { visible, type CacheState } from '../../kernel/records/state';
import { inspectPending } from '../inspect';
import { createCataloguer } from './catalog';
import { Branch, Rows } from './tree';
import { RecordRow, type Scene } from './RecordRow';
import { useCacheState } from './useCacheState';
import { useQueue } from './useQueue';
import { preview, Value } from './Value';

/** A type with more entities than this starts closed. */
const FEW = 8;

export function Contents({ definition }: { definition: Definition }) {
  const { state, now } = useCacheState(definition);
  const scene: Scene = { definition, state, now };
  const queue = useQueue();
  const [typed, setTyped] = useState('');
  const text = useDeferredValue(typed.trim().toLowerCase());
  const catalog = useState(createCataloguer)[0](state);
  const { results, types } = useMemo(() => {
    const narrow = (keys: string[]) => (text ? keys.filter((it) => has(state, it, text)) : keys);
    const types = catalog.types.map(([name, keys]) => ({ name, keys: narrow(keys) }));
    return { results: narrow(catalog.results), types: types.filter(({ keys }) => keys.length) };
  }, [catalog, state, text]);

  const pending = inspectPending(state);
  const record = (key: string) => <RecordRow key={key} scene={scene} recordKey={key} />;
  return (
    <>
      <input
        type="search"
        aria-label="Search the cache"
        placeholder="Search keys and fields"
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
      />
      <Part title="Results" count={results.length}>
        <Rows items={results} row={record} />
      </Part>
      <Part title="Entities" count={types.reduce((sum, { keys }) => sum + keys.length, 0)}>
        {types.map(({ name, keys }) => (
          <Branch key={name} name={name} note={format(keys.length)} open={keys.length <= FEW}>
            {() => <Rows items={keys} row={record} />}
          </Branch>
        ))}
      </Part>
      <Part title="Pending writes" count={pending.length}>
        <Rows
          items={pending}
          row={({ id, changes }, index) => (
            <Branch key={index} name={String(id).slice(0, 8)} note={changes.slice(0, 9).join(', ')}>
              {() => <Rows items={changes} row={record} />}
            </Branch>
          )}
        />
      </Part>
      {queue && (
        <Part title="Write queue" count={queue.length}>
          <Rows
            items={queue}
            row={({ id, request, status }) => (
              <Branch key={id} name={id.slice(0, 8)} note={summarize(request)} badges={[status]}>
                {() => <Value name="request" value={request} open />}
              </Branch>
            )}
          />
        </Part>
      )}
    </>
  );
}

function Part({ title, count, children }: { title: string; count: number; children: ReactNode }) {
  return (
    <details open className="part" aria-label={title}>
      <summary>
        {title} <data value={count}>{format(count)}</data>
      </summary>
      <ul>{children}</ul>
    </details>
  );
}

function summarize(request: unknown): string {
  if (!isObject(request) || typeof request.url !== 'string') return preview(request);
  return `${request.method ?? ''} ${request.url}`;
}

const format = (count: number) => count.toLocaleString('en');

function has(state: CacheState, key: string, text: string): boolean {
  const matches = (value: unknown) =>
    typeof value !== 'object' && String(value).toLowerCase().includes(text);
  return matches(key) || Object.values(visible(state, key)!.row!).some(matches);
}
