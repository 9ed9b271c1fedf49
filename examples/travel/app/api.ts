import { defineEndpoints } from 'redux-strata';
import type { Country, CountryPage, Note } from '../model';
import { cache } from './cache';

const { merge, remove } = cache.actions;

export const api = defineEndpoints(cache, ({ query, mutation }) => ({
  countries: query<CountryPage, { continent?: string; after?: string }>({
    request: (params) => ({ url: '/countries', params }),
    shape: { countries: ['Country'] },
    nextPage: ({ next }, args) => (next ? { ...args, after: next } : undefined),
  }),

  leaders: query<Country[]>({
    request: () => ({ url: '/leaders' }),
    shape: ['Country'],
  }),

  // A write is a request, a guess to show meanwhile, and the shape of the answer.

  vote: mutation<Pick<Country, 'id' | 'votes'>, Pick<Country, 'id' | 'votes'>>({
    request: ({ id }) => ({ method: 'POST', url: `/countries/${id}/votes` }),
    optimistic: ({ id, votes }) => [merge({ Country: { id, votes: votes + 1 } })],
    shape: 'Country',
    // The counts follow by themselves. Only the server knows who now belongs in the list.
    invalidates: ['leaders'],
  }),

  addNote: mutation<Note, { id: string; country: Country['id']; text: string }>({
    request: ({ country, text }) => ({
      method: 'POST',
      url: `/countries/${country}/notes`,
      body: { text },
    }),
    optimistic: (note) => [merge({ Note: note })],
    shape: 'Note',
    creates: ({ id }) => id,
  }),

  // The id may still be temporary. The write then waits for the create, and goes to the real id.
  editNote: mutation<Note, Pick<Note, 'id' | 'text'>>({
    request: ({ id, text }) => ({ method: 'PATCH', url: `/notes/${id}`, body: { text } }),
    optimistic: (change) => [merge({ Note: change })],
    shape: 'Note',
  }),

  deleteNote: mutation<null, Note['id']>({
    request: (id) => ({ method: 'DELETE', url: `/notes/${id}` }),
    optimistic: (id) => [remove({ Note: id })],
  }),
}));
