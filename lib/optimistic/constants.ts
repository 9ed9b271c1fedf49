// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- The build of the types starts from the entry points alone.
/// <reference path="./redux-optimistic-ui.d.ts" />
import { BEGIN as begin, COMMIT as commit, REVERT as revert } from 'redux-optimistic-ui';

// A bundler cannot shake that package, so the build keeps this file apart for apps that need neither.
// It has no types of its own, so ours spell the values out.

export const BEGIN: '@@optimist/BEGIN' = begin;
export const COMMIT: '@@optimist/COMMIT' = commit;
export const REVERT: '@@optimist/REVERT' = revert;
