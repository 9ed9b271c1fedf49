import { createSlice, type PayloadAction } from '@reduxjs/toolkit';
import type { PlainError } from 'redux-strata';

/** The app's own state: one message for the user. It knows nothing of the cache. */
export const notice = createSlice({
  name: 'notice',
  initialState: '',
  reducers: {
    writeFailed(shown, { payload: error }: PayloadAction<PlainError>) {
      // The edit of a note whose create was refused has nothing to add.
      if (error.code === 'dependency-failed') return shown;
      return `Your change was undone. ${error.message}`;
    },
    dismissed: () => '',
  },
});
