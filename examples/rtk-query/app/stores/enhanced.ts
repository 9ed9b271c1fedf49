import { combineSlices, configureStore } from '@reduxjs/toolkit';
import { defineCache, enhance, sweeperMiddleware, withEntities, withTtl } from 'redux-strata';
import { withRtkQuery } from 'redux-strata/rtk-query';
import type { Post, User } from '../../model';
import { api } from '../api';
import { session } from '../session';
import { shapes, types } from './advice';

const cache = defineCache<{ Post: Post; User: User }>({ types });

export const store = configureStore({
  reducer: enhance(
    combineSlices(api, session),
    withEntities(cache),
    withTtl(cache),
    withRtkQuery(cache, api, { shapes, edits: 'local' }),
  ),
  middleware: (standard) => standard().concat(api.middleware, sweeperMiddleware(cache)),
});
