import { combineSlices, configureStore } from '@reduxjs/toolkit';
import { createAdvisor } from 'redux-strata/rtk-query/advisor';
import { api } from '../api';
import { session } from '../session';

// The advisor only watches. Click through the app, then ask it in the browser's console.
const advisor = createAdvisor(api);
Object.assign(window, { advisor });

export const store = configureStore({
  reducer: combineSlices(api, session),
  middleware: (standard) => standard().concat(api.middleware, advisor.middleware),
});
