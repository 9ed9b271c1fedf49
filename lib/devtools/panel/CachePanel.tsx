import { useEffect, useState, type ReactNode } from 'react';
import type { CacheWith } from '../../kernel/cache';
import { definitionOf } from '../../kernel/definition/definition';
import { Contents } from './Contents';
import { STYLES } from './styles';

export interface CachePanelProps<Entities> {
  cache: CacheWith<Entities>;
  /** Puts the panel into the page where it stands, always open. The default is a corner button. */
  inline?: boolean;
}

/** Shows a cache and the write queue of the nearest store. In production it renders nothing. */
export function CachePanel<Entities>(props: CachePanelProps<Entities>): ReactNode {
  return process.env.NODE_ENV !== 'production' ? <Frame {...props} /> : null;
}

function Frame<Entities>({ cache, inline }: CachePanelProps<Entities>) {
  const definition = definitionOf(cache);
  const [isOpen, setOpen] = useState(false);
  // A server's HTML would not match the browser's ages and queue.
  const [isMounted, setMounted] = useState(false);
  useEffect(() => setMounted(true), []);
  if (!isMounted) return null;

  return (
    <div className="strata-panel">
      <style>{STYLES}</style>
      {(inline || isOpen) && (
        <section aria-label="Cache" className={inline ? 'sheet' : 'sheet docked'}>
          <Contents definition={definition} />
        </section>
      )}
      {!inline && (
        <button
          type="button"
          className="toggle"
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        >
          {isOpen ? 'Close' : 'Cache'}
        </button>
      )}
    </div>
  );
}
