const INFO = 'pageInfo { hasNextPage hasPreviousPage endCursor }';

/** What release 0.1.0 had fetched when it saved `format1.json`. */
export const QUERIES = [
  `{ fleet(first: 2) { total nodes { id } ${INFO} } }`,
  `{ fleet(last: 2) { edges { cursor node { id } } ${INFO} } }`,
  '{ fleet(first: 2, after: "c3") { nodes { id } } }',
  '{ fleet(first: 0) { total } }',
  `{ fleet(first: 2, offset: 0) { nodes { id } ${INFO} } }`,
  '{ fleet(first: 2, offset: 4) { nodes { id } } }',
  '{ fleet { nodes { id } } }',
  `{ roster(first: 2) { nodes { id } ${INFO} } }`,
  '{ list(first: 2) { id } }',
  '{ rows(limit: 2) { id } }',
  '{ rows(limit: 2, offset: 2) { id } }',
  '{ office { town fleet(first: 2) { nodes { id } } } }',
];
