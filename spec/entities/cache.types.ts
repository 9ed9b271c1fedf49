import { createSelector } from 'reselect';
import { createSelectors, defineCache } from 'redux-strata';
import { exactly, type Issue, type Tracker, type User } from '../support/typeChecks';

const types = { User: {}, Comment: {}, Issue: {} };
const cache = defineCache<Tracker>({ types });
const { insert, invalidate, load, merge, receive, remove } = cache.actions;

defineCache<Tracker>({ types: { ...types, User: { id: ({ name }) => name } } });
// @ts-expect-error: a type is missing
defineCache<Tracker>({ types: { User: {} } });
// @ts-expect-error: no such field
defineCache<Tracker>({ types: { ...types, Issue: { links: { writer: 'User' } } } });
// @ts-expect-error: no such type
defineCache<Tracker>({ types: { ...types, Issue: { links: { author: 'Usr' } } } });
// @ts-expect-error: no such field
defineCache<Tracker>({ types: { ...types, Issue: { fieldTtl: { vote: 1 } } } });
// @ts-expect-error: no such field
defineCache<Tracker>({ types: { ...types, User: { id: '_id' } } });
// @ts-expect-error: Comment has no such field
defineCache<Tracker>({ types: { ...types, Issue: { inverse: { comments: 'issue' } } } });

merge({
  Issue: [
    { id: 1, author: 'ann', comments: [{ id: 1 }, 2] },
    { id: 2, author: null },
  ],
});
// @ts-expect-error: no such type
merge({ Isue: { id: 1 } });
// @ts-expect-error: votes is a number
merge({ Issue: { id: 1, votes: 'many' } });
// @ts-expect-error: no such type
remove({ Isue: 1 });
// @ts-expect-error: no such type
invalidate({ type: 'Isue' });

receive({ key: 'k', shape: { grid: [['Issue|User']] }, data: null });
// @ts-expect-error: no such type
receive({ key: 'k', shape: { items: ['Isue'] }, data: null });
// @ts-expect-error: no such member of a union
receive({ key: 'k', shape: 'Issue|Usr', data: null });
// @ts-expect-error: a list has one shape
load({ key: 'k', shape: ['Issue', 'User'], request: null });

insert({ parent: { type: 'Issue', id: 1 }, path: 'comments', type: 'Comment', id: 1 });
// @ts-expect-error: no such field
insert({ parent: { type: 'Issue', id: 1 }, path: 'coments', type: 'Comment', id: 1 });

const selectors = createSelectors(cache, { getState: (state: { slice: object }) => state.slice });
const selectIssue = selectors.makeEntitySelector('Issue');
const selectNamed = selectors.makeListSelector('User', {
  filter: (user, name: string) => user.name === name,
});
exactly<Issue | undefined>()(selectIssue({}, 1));
exactly<User[]>()(selectNamed({}, 'Ann'));
exactly<Issue[] | undefined>()(selectors.makeResultSelector<Issue[]>()({}, 'k').data);
exactly<string | undefined>()(createSelector([selectIssue], (issue) => issue?.title)({}, 1));
// @ts-expect-error: the filter takes text
selectNamed({}, 1);
// @ts-expect-error: no such type
selectors.makeEntitySelector('Isue');

// Without entity types, the names still come from the definition.
const loose = defineCache({ types: { Post: { links: { tags: ['Tag'] } }, Tag: {} } });
loose.actions.merge({ Post: { id: 1, anything: true, tags: [{ id: 1 }] } });
// @ts-expect-error: no such type
createSelectors(loose).makeEntitySelector('Pots');
// @ts-expect-error: no such type
defineCache({ types: { Post: { links: { tags: ['Tag'] } } } });

// Payloads as they come.
interface Resource {
  id: string;
  attributes: { name: string };
}
const fromResource = ({ id, attributes }: Resource) => ({ id, ...attributes });
defineCache<Tracker>({ types: { ...types, User: { transform: fromResource } } });
// @ts-expect-error: votes is a number
defineCache<Tracker>({ types: { ...types, Issue: { transform: () => ({ votes: 'many' }) } } });

defineCache<Tracker>({ types, typeField: 'kind', typeOf: { issues: 'Issue' } });
defineCache<Tracker>({ types, typeOf: (object) => ('votes' in object ? 'Issue' : undefined) });
// @ts-expect-error: no such type
defineCache<Tracker>({ types, typeOf: { issues: 'Isue' } });
// @ts-expect-error: no such type
defineCache<Tracker>({ types, typeOf: () => 'Isue' });

const byId = load({ key: 'k', shape: { '[id]': 'User' }, request: null });
exactly<Record<string, User> | undefined>()(byId.data);
// @ts-expect-error: no such type
receive({ key: 'k', shape: { '[id]': 'Usr' }, data: null });

receive({ shape: 'Issue', data: null });
// @ts-expect-error: without a key or a shape there is nothing to keep
receive({ data: null });

cache.actions.patch({ key: 'k', path: 'meta', set: { next: null }, add: { total: 1 } });
// @ts-expect-error: only numbers can be added
cache.actions.patch({ key: 'k', add: { total: '1' } });

// Partial copies.
defineCache<Tracker>({ types: { ...types, Issue: { links: { author: 'User?' } } } });
// @ts-expect-error: no such type
defineCache<Tracker>({ types: { ...types, Issue: { links: { author: 'Usr?' } } } });
exactly<User[] | undefined>()(load({ key: 'k', shape: ['User?'], request: null }).data);
exactly<User | Issue | undefined>()(load({ key: 'k', shape: 'User?|Issue', request: null }).data);
receive({ shape: { a: 'User?|Issue?', b: 'User|Issue?|Comment?' }, data: null });
// @ts-expect-error: no such type
receive({ shape: 'Usr?|Issue', data: null });
// @ts-expect-error: no such type
receive({ shape: 'User|Isue?', data: null });
const odd = defineCache<{ 'User?': Issue; User: User }>({ types: { 'User?': {}, User: {} } });
exactly<Issue | undefined>()(odd.actions.load({ key: 'k', shape: 'User?', request: null }).data);
