import { useMemo } from 'react';
import { linksOfRecord, type Definition } from '../../kernel/definition/definition';
import { forEachTarget, resolveLinks } from '../../kernel/definition/links';
import { isResultKey, nameOfResult } from '../../kernel/records/keys';
import { visible, type CacheState, type Entry } from '../../kernel/records/state';
import { lookup } from '../../kernel/records/table';
import { inspectResult, visibleKeys } from '../inspect';
import { catalogOf } from './catalog';
import { Branch, Rows } from './tree';
import { Linked, Parts, preview, Value } from './Value';

/** The moment that the panel shows. */
export interface Scene {
  definition: Definition;
  state: CacheState;
  now: number;
}

interface Props {
  scene: Scene;
  recordKey: string;
  /** The field through which it was reached. */
  field?: string;
}

/** An entity or a result. Its links open in place. */
export function RecordRow({ scene, recordKey: key, field }: Props) {
  const { definition, state, now } = scene;
  const entry = visible(state, key);
  const isGuess = !!lookup(state.guessed, key) && 'guess';
  const name = field ?? (isResultKey(key) ? nameOfResult(key) : key);
  const target = field !== undefined && <span className="link">{key} </span>;

  if (!entry?.row) {
    return (
      <li className="leaf">
        <span className="name">{name}</span> {target}
        <span className="note">{entry ? 'deleted' : 'not cached'}</span>
      </li>
    );
  }
  if (isResultKey(key)) {
    const { status, stale, receivedAt, error } = inspectResult(definition, state, entry);
    const age = receivedAt !== null && formatAge(now - receivedAt);
    const health = status === 'complete' ? !stale && 'fresh' : status;
    return (
      <Branch name={name} note={age} badges={[isGuess, health, stale && 'stale']}>
        {() => (
          <>
            {error && <Value name="error" value={error} open />}
            <Value name="data" value={withLinks(scene, entry).data} open />
          </>
        )}
      </Branch>
    );
  }

  const { id, __typename, ...fields } = entry.row;
  const note = (
    <>
      {target}
      {preview(fields)}
    </>
  );
  return (
    <Branch name={name} note={note} badges={[isGuess]}>
      {() => (
        <>
          <Parts value={withLinks(scene, entry)} />
          <Branch name="linked from…">{() => <Holders scene={scene} recordKey={key} />}</Branch>
        </>
      )}
    </Branch>
  );
}

function withLinks(scene: Scene, { key, row }: Entry) {
  const link = (target: string) =>
    new Linked(target, (field) => <RecordRow scene={scene} recordKey={target} field={field} />);
  return resolveLinks({ ...row }, linksOfRecord(scene.definition, key, row!), link);
}

/** The records that link to one. This looks at the whole cache, so it waits to be opened. */
function Holders({ scene, recordKey }: Props) {
  const { definition, state } = scene;
  const holders = useMemo(() => {
    const found = new Set<string>();
    for (const key of visibleKeys(state)) {
      forEachTarget(definition, visible(state, key), (to) => to === recordKey && found.add(key));
    }
    const { results, types } = catalogOf([...found]);
    return [...results, ...types.flatMap(([, keys]) => keys)];
  }, [definition, state, recordKey]);

  if (holders.length === 0) return <li className="leaf note">nothing</li>;
  return (
    <Rows items={holders} row={(key) => <RecordRow key={key} scene={scene} recordKey={key} />} />
  );
}

function formatAge(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  if (seconds < 120) return `${seconds} s old`;
  return seconds < 7200
    ? `${Math.floor(seconds / 60)} min old`
    : `${Math.floor(seconds / 3600)} h old`;
}
