import type { ResultRow } from './state';

/** The fields of a result that describe its request in flight. */
export const requestOf = ({ loading, waiting, appending }: ResultRow): ResultRow => ({
  ...(loading !== undefined && { loading }),
  ...(waiting && { waiting }),
  ...(appending && { appending }),
});

export const withoutRequest = ({ loading, waiting, appending, ...row }: ResultRow): ResultRow =>
  row;
