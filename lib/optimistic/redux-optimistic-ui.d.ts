declare module 'redux-optimistic-ui' {
  export const BEGIN: '@@optimist/BEGIN';
  export const COMMIT: '@@optimist/COMMIT';
  export const REVERT: '@@optimist/REVERT';
}
