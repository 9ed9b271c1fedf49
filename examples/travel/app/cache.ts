import { defineCache } from 'redux-strata';
import { createHooks } from 'redux-strata/react';
import type { Country, Note } from '../model';

// Both are short, so that you can watch them run out.
const TTL = 30_000;
export const KEEP_UNUSED = 15_000;

export const cache = defineCache<{ Country: Country; Note: Note }>({
  types: {
    Country: { links: { notes: ['Note'] }, ttl: TTL },
    // With the inverse, a note joins its country's list just by naming the country.
    Note: { links: { country: 'Country' }, inverse: { country: 'notes' } },
  },
});

export const { useEntity, usePending, useRenderKey, useResult, useWrite } = createHooks(cache);
