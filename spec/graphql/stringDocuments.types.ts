import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
import { trustedDocuments, type Client, type GraphQLCache } from 'redux-strata/graphql';
import { DataFetcher, Mutation, useFragment, useMutation } from 'redux-strata/react';
import { useQuery, useSubscription, useSuspenseQuery } from 'redux-strata/react';
import { expectTypeOf } from 'vitest';

/** The shape of the class that Code Generator writes with `documentMode: 'string'`. */
declare class TypedDocumentString<D, V> extends String implements DocumentTypeDecoration<D, V> {
  __apiType?: NonNullable<DocumentTypeDecoration<D, V>['__apiType']>;
  private value: string;
  toString(): string & DocumentTypeDecoration<D, V>;
}

type Post = { id: string; title: string };
type Answer = { post: Post };
declare const POST: TypedDocumentString<Answer, { id: string }>;
declare const ROW: TypedDocumentString<Post, unknown>;
declare const client: Client;
declare const cache: GraphQLCache;
const variables = { id: '1' };

expectTypeOf(client.query(POST, { variables }).data).toEqualTypeOf<Answer>();
expectTypeOf((await client.fetch(POST)).data).toEqualTypeOf<Answer | undefined>();
expectTypeOf((await client.mutate(POST)).data).toEqualTypeOf<Answer | undefined>();
expectTypeOf(client.subscribe(POST, { variables }).data).toEqualTypeOf<Answer | undefined>();
expectTypeOf(client.readFragment(ROW, '1')).toEqualTypeOf<Post | undefined>();
expectTypeOf(useQuery(POST).data).toEqualTypeOf<Answer>();
expectTypeOf(useSuspenseQuery(POST).data).toEqualTypeOf<Answer>();
expectTypeOf(useFragment(ROW, '1')).toEqualTypeOf<Post | undefined>();
expectTypeOf(useMutation(POST)[1].data).toEqualTypeOf<Answer | undefined>();
expectTypeOf(useSubscription(POST).data).toEqualTypeOf<Answer | undefined>();
new Mutation({ mutationQL: POST, onCompleted: (data) => data satisfies Answer });
for (const needs of [POST, { query: POST, variables }])
  DataFetcher({ mapPropsToNeeds: () => needs })(({ post }) => post?.title);
void trustedDocuments(cache, [POST, ROW]);

// @ts-expect-error: the id is text
client.query(POST, { variables: { id: 1 } });
// @ts-expect-error: the id is text
client.mutate(POST, { variables: { id: 1 } });
// @ts-expect-error: the id is text
cache.actions.write({ document: POST, variables: { id: 1 }, data: {} });
// @ts-expect-error: not every object with a text is a document
client.query(new URL('https://example.com'));
