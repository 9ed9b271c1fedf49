import { setTimeout as sleep } from 'node:timers/promises';
import { applyMiddleware, legacy_createStore as createStore } from 'redux';
import {
  createSelectors,
  defineCache,
  defineEndpoints,
  enhance,
  fetchSender,
  sweeperMiddleware,
  transportMiddleware,
  withEntities,
  withOptimistic,
  withTtl,
} from 'redux-strata';
import { startRestServer } from './restServer';

interface Named {
  id: string;
  name: string;
}

interface Country extends Named {
  capital: string;
  continent: Named;
  languages: Named[];
}

const cache = defineCache<{ Continent: Named; Language: Named; Country: Country }>({
  types: {
    Continent: {},
    Language: {},
    Country: { links: { continent: 'Continent', languages: ['Language'] }, ttl: 1000 },
  },
});

const api = defineEndpoints(cache, ({ query, mutation }) => ({
  countries: query<Country[]>({
    request: () => ({ url: '/countries', params: { _expand: 'continent' } }),
    shape: ['Country'],
  }),
  renameLanguage: mutation<Named, Named>({
    request: ({ id, name }) => ({ method: 'PATCH', url: `/languages/${id}`, body: { name } }),
    shape: 'Language',
  }),
  editCountry: mutation<Country, { id: string; name?: string; capital?: string }>({
    request: ({ id, ...body }) => ({ method: 'PATCH', url: `/countries/${id}`, body }),
    optimistic: (change) => [cache.actions.merge({ Country: change })],
    shape: 'Country',
  }),
}));

const selectors = createSelectors(cache);
const selectCountries = api.countries.select();
const selectCountry = selectors.makeEntitySelector('Country');
const selectCountryRow = selectors.makeEntitySelector('Country', { include: {} });
const selectLanguages = selectors.makeListSelector('Language');
const selectContinents = selectors.makeListSelector('Continent');

function createAppStore(baseUrl: string) {
  const app = (state = {}) => state;
  return createStore(
    enhance(app, withOptimistic(), withEntities(cache), withTtl(cache, { keepUnused: 1500 })),
    applyMiddleware(
      transportMiddleware({ send: fetchSender({ baseUrl }) }),
      sweeperMiddleware(cache),
    ),
  );
}

type Store = ReturnType<typeof createAppStore>;

const say = (line: string) => console.log(`   ${line}`);

async function loadCountries({ dispatch, getState }: Store) {
  console.log('\n1. Load a nested response');
  const { data, error } = await dispatch(api.countries());
  if (error) throw new Error(error.message);

  const nested = data.reduce((sum, country) => sum + 1 + country.languages.length, 0);
  say(`GET /countries gave ${data.length} countries with ${nested} nested objects, such as`);
  say(JSON.stringify(selectCountry(getState(), 'BE')));
  say(
    `Normalized: ${data.length} countries, ${selectLanguages(getState()).length} languages and ` +
      `${selectContinents(getState()).length} continents, each kept once.`,
  );
  say('A view that follows no link reads them as ids:');
  say(JSON.stringify(selectCountryRow(getState(), 'BE')));
}

async function renameLanguage({ dispatch, getState }: Store) {
  console.log('\n2. Rename one language');
  const speaking = (name: string) =>
    selectCountries(getState()).data!.filter(({ languages }) =>
      languages.some((language) => language.name === name),
    ).length;
  const report = (when: string) =>
    say(
      `${when} ${speaking('French')} countries list "French", ${speaking('Français')} list "Français".`,
    );

  report('Before:');
  await dispatch(api.renameLanguage({ id: 'fr', name: 'Français' }));
  report('After: ');
}

async function overlapWrites({ dispatch, getState }: Store) {
  console.log('\n3. Make two overlapping writes; the server refuses the first');
  const report = (when: string) => {
    const { name, capital } = selectCountry(getState(), 'BE')!;
    const { pending } = selectors.selectStats(getState());
    say(`${when.padEnd(22)} ${name}, capital ${capital} (${pending} pending)`);
  };

  report('Before:');
  const first = dispatch(api.editCountry({ id: 'BE', capital: 'Atlantis' }));
  const second = dispatch(api.editCountry({ id: 'BE', name: 'België' }));
  report('Both guesses show:');
  report(`First refused (${(await first).error?.status}):`);
  await second;
  report('Second accepted:');
}

async function expire({ getState }: Store) {
  console.log('\n4. Leave the data unused (ttl 1 s, keepUnused 1.5 s)');
  const report = (when: string) => {
    const { status, stale } = selectCountries(getState());
    const { entities } = selectors.selectStats(getState());
    say(`${when.padEnd(10)} status ${status}, stale ${stale}, ${entities} entities`);
  };

  report('Now:');
  const start = Date.now();
  const elapsed = () => `+${((Date.now() - start) / 1000).toFixed(1)} s:`;
  // Reading through a selector counts as use, so the waits look at the clock and the counts only.
  await sleep(1100);
  report(elapsed());
  while (selectors.selectStats(getState()).entities > 0) await sleep(20);
  report(elapsed());
}

export async function showRest(): Promise<void> {
  const server = await startRestServer();
  console.log(`REST: json-server at ${server.url}`);
  try {
    const store = createAppStore(server.url);
    for (const step of [loadCountries, renameLanguage, overlapWrites, expire]) await step(store);
  } finally {
    server.close();
  }
}
