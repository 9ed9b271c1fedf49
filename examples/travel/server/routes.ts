import { byVotes, LEADERS, LONGEST_NOTE, PAGE_SIZE, type Change, type SavedNote } from '../model';
import { seedCountries, seedNotes } from './seed';

export interface Reply {
  status: number;
  body: unknown;
  change?: Change;
}

export const refusal = (status: number, message: string): Reply => ({ status, body: { message } });

/** The REST resources, kept in memory. */
export function createRoutes() {
  const countries = seedCountries();
  const notes = new Map(seedNotes().map((note) => [note.id, note]));
  // Browsers remember notes across restarts of this server, so an id must never come round again.
  let lastId = Date.now();

  const withNotes = (country: (typeof countries)[number]) => ({
    ...country,
    notes: [...notes.values()].filter((note) => note.country === country.id),
  });

  function listCountries(query: URLSearchParams): Reply {
    const continent = query.get('continent');
    const all = countries.filter((country) => !continent || country.continent === continent);
    const rest = all.slice(all.findIndex(({ id }) => id === query.get('after')) + 1);
    const page = rest.slice(0, PAGE_SIZE);
    const next = rest.length > PAGE_SIZE ? page.at(-1)!.id : null;
    return { status: 200, body: { countries: page.map(withNotes), next } };
  }

  function listLeaders(): Reply {
    const leaders = [...countries].sort(byVotes).slice(0, LEADERS);
    return { status: 200, body: { leaders: leaders.map(withNotes), total: countries.length } };
  }

  function saveNote({ id, country }: Omit<SavedNote, 'text'>, body: unknown): Reply {
    const { text } = Object(body) as { text?: unknown };
    if (typeof text !== 'string' || !text.trim() || text.length > LONGEST_NOTE) {
      return refusal(422, `A note takes 1 to ${LONGEST_NOTE} characters.`);
    }
    const note = { id, country, text: text.trim() };
    notes.set(id, note);
    return { status: 200, body: note, change: { merge: { Note: note } } };
  }

  return (method: string, url: URL, body: unknown): Reply => {
    const [, collection, id, part] = url.pathname.split('/');
    const country = collection === 'countries' && countries.find((it) => it.id === id);
    const note = collection === 'notes' && notes.get(Number(id));

    if (method === 'GET' && url.pathname === '/countries') return listCountries(url.searchParams);
    if (method === 'GET' && url.pathname === '/ranking') return listLeaders();
    if (method === 'POST' && country && part === 'votes') {
      const voted = { id: country.id, votes: ++country.votes };
      return { status: 200, body: voted, change: { merge: { Country: voted } } };
    }
    if (method === 'POST' && country && part === 'notes') {
      return saveNote({ id: ++lastId, country: country.id }, body);
    }
    if (method === 'PATCH' && note) return saveNote(note, body);
    if (method === 'DELETE' && note) {
      notes.delete(note.id);
      return { status: 200, body: null, change: { remove: { Note: note.id } } };
    }
    return refusal(404, 'That is not on the server.');
  };
}
