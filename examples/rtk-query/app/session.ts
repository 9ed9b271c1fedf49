import { createSlice, type PayloadAction } from '@reduxjs/toolkit';
import type { User } from '../model';

export const session = createSlice({
  name: 'session',
  initialState: { user: null as User | null },
  reducers: {
    loggedIn: (_, { payload }: PayloadAction<User>) => ({ user: payload }),
    loggedOut: () => ({ user: null }),
  },
  selectors: { selectUser: ({ user }) => user },
});

export const { loggedIn, loggedOut } = session.actions;
export const { selectUser } = session.selectors;
