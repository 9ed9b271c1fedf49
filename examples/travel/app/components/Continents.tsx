import { useSyncExternalStore } from 'react';

const CONTINENTS = ['Africa', 'Asia', 'Europe', 'North America', 'South America', 'Oceania'];

const linkTo = (continent = '') => `#${continent.replace(' ', '-')}`;

function subscribe(listener: () => void) {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

/** The choice lives in the address, so it survives a reload. */
export const useContinent = () =>
  useSyncExternalStore(subscribe, () => CONTINENTS.find((name) => linkTo(name) === location.hash));

export function Continents({ current }: { current?: string }) {
  return (
    <nav aria-label="Continents">
      {[undefined, ...CONTINENTS].map((name) => (
        <a key={linkTo(name)} href={linkTo(name)} aria-current={name === current}>
          {name ?? 'Anywhere'}
        </a>
      ))}
    </nav>
  );
}
