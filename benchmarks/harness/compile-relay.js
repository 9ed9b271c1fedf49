import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import relayCompiler from 'relay-compiler';
import * as documents from '../data/graphql.js';
import { pathTo } from './paths.js';

const tagged = (document) => `graphql\`${document}\`;`;

/** Compiles the shared documents into the artefacts that the Relay contestant imports. */
export function compileRelay() {
  const folder = pathTo('dist/relay');
  const files = {
    'schema.graphql': documents.schema,
    'Issues.js': tagged(documents.issuesQuery),
    'Rename.js': tagged(documents.renameMutation),
    'Tasks.js': tagged(documents.tasksQuery),
    'Project.js': tagged(documents.projectQuery),
    'TaskRow.js': tagged(documents.taskFragment),
    'relay.config.json': JSON.stringify({
      src: '.',
      schema: 'schema.graphql',
      language: 'javascript',
      eagerEsModules: true,
    }),
  };

  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(`${folder}/${name}`, text);
  execFileSync(relayCompiler, ['--noWatchman', 'relay.config.json'], { cwd: folder });
}
