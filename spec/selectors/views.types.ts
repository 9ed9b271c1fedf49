import { createSelectors, defineCache, type Id, type View } from 'redux-strata';
import { createHooks } from 'redux-strata/react';
import { expectTypeOf } from 'vitest';
import type { Comment, Issue, Tracker, User } from '../support/typeChecks';

type Json = null | string | Json[] | { [name: string]: Json };

interface Team {
  slug: string;
  settings: Json;
  tags: string[];
  parent?: Team;
  roles: { lead: User; since: number };
  pinned: (Issue | Comment)[];
}

type Entities = Tracker & { Team: Team };

const cache = defineCache<Entities>({ types: { User: {}, Comment: {}, Issue: {}, Team: {} } });
const { makeEntitySelector, makeListSelector, makeResultSelector } = createSelectors(cache);
const { useEntity, useList } = createHooks(cache);

expectTypeOf(makeEntitySelector('Issue')({}, 1)).toEqualTypeOf<Issue | undefined>();

const row = makeEntitySelector('Issue', { include: {} })({}, 1)!;
expectTypeOf(row.author).toEqualTypeOf<string | null>();
expectTypeOf(row.comments).toEqualTypeOf<number[]>();
expectTypeOf(row.title).toBeString();

const deep = makeEntitySelector('Issue', { include: { comments: { author: true } } })({}, 1)!;
expectTypeOf(deep.comments[0]!.author.name).toBeString();

const team = makeEntitySelector('Team', { include: { pinned: { author: true } } })({}, 'a')!;
expectTypeOf(team.parent).toEqualTypeOf<Id | undefined>();
expectTypeOf(team.roles).toEqualTypeOf<{ lead: string; since: number }>();
expectTypeOf(team.tags).toEqualTypeOf<string[]>();
expectTypeOf(team.pinned[0]!.author?.name).toEqualTypeOf<string | undefined>();

const selectMine = makeListSelector('Issue', {
  include: { comments: true },
  filter: (issue, me: string) => issue.author === me,
});
expectTypeOf(selectMine({}, 'ann')[0]!.comments[0]!.author).toBeString();

const include = { author: true } as const;
type Page = { items: Issue[]; next: string } & Record<string, unknown>;
const page = makeResultSelector<Page, typeof include>({ include })({}, 'k').data!;
expectTypeOf(page.items[0]!.comments).toEqualTypeOf<number[]>();
expectTypeOf(page.items[0]!.author!.name).toBeString();
expectTypeOf<View<Entities, Issue[], undefined>>().toEqualTypeOf<Issue[]>();

expectTypeOf(useEntity('Issue', 1, { include })!.comments).toEqualTypeOf<number[]>();
const ids = useEntity('Issue', 1, { include: {}, select: (it) => it.comments });
expectTypeOf(ids).toEqualTypeOf<number[] | undefined>();
const author = useEntity('Issue', 1, { select: (it) => it.author });
expectTypeOf(author).toEqualTypeOf<User | null | undefined>();
expectTypeOf(useList('Comment', { include: {} })[0]!.author).toBeString();

const untyped = createSelectors(defineCache({ types: { Issue: {} } }));
untyped.makeEntitySelector('Issue', { include: { any: { link: true } } });

// @ts-expect-error A title is no link.
makeEntitySelector('Issue', { include: { title: true } });
// @ts-expect-error A comment has no comments.
makeEntitySelector('Issue', { include: { comments: { comments: true } } });
