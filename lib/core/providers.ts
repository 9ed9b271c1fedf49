// The feature behind each action and option that the kernel lacks. An app that leaves a feature out
// has none of its code, so only these tables can name it.

export const FEATURE_ACTIONS = {
  load: 'requests',
  mutate: 'requests',
  insert: 'listEdits',
  move: 'listEdits',
  detach: 'listEdits',
  patch: 'listEdits',
};

export const FEATURE_OPTIONS = {
  inverse: 'relations',
  cascade: 'relations',
  append: 'paging',
  paging: 'paging',
  more: 'paging',
  nextPage: 'paging',
  previousPage: 'paging',
  maxPages: 'paging',
  list: 'lists',
  guess: 'guesses',
  replaces: 'renames',
  'a guess with a cycle': 'cycles',
  'meta.optimistic': 'transactions',
};
