import { text } from 'node:stream/consumers';
import { ApolloServer } from '@apollo/server';
import * as disabled from '@apollo/server/plugin/disabled';
import { expressMiddleware } from '@as-integrations/express4';
import express from 'express';
import Upload from 'graphql-upload/GraphQLUpload.mjs';
import uploads from 'graphql-upload/graphqlUploadExpress.mjs';
import { onTestFinished } from 'vitest';
import { serve } from './connect.js';
import { createResolvers, typeDefs } from './library.js';

export async function startApollo(options) {
  const resolvers = createResolvers({
    refuse: (message, code) => Object.assign(new Error(message), { extensions: { code } }),
    textOf: async (file) => text((await file).createReadStream()),
  });
  const apollo = new ApolloServer({
    ...options,
    typeDefs,
    resolvers: { ...resolvers, Upload },
    stopOnTerminationSignals: false,
    plugins: [
      disabled.ApolloServerPluginUsageReportingDisabled(),
      disabled.ApolloServerPluginSchemaReportingDisabled(),
      disabled.ApolloServerPluginLandingPageDisabled(),
    ],
  });
  await apollo.start();
  const context = async ({ req }) => ({ token: req.headers.authorization });
  const { url, close } = await serve(
    express().use(express.json(), uploads(), expressMiddleware(apollo, { context })),
  );
  onTestFinished(() => close().then(() => apollo.stop()));
  return url;
}
