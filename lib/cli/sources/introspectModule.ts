import { spawn } from 'node:child_process';
import { access } from 'node:fs/promises';
import { resolve as resolvePath } from 'node:path';
import { StrataError } from '../../common/errors';
import { fileError } from '../fileError';
import { introspectDefinitions } from './introspectDefinitions';
import { LOCAL_OPTIONS } from './introspectionQuery';

// This is text because it runs in another process, and a bundler would rewrite a function.
// It uses the module's own graphql-js, since one copy refuses the schemas of another.
// In graphql 17, `execute` refuses a schema that declares `@defer` or `@stream`.
const HOST = `
  const path = process.argv.pop();
  const graphql = () => require('node:module').createRequire(path)('graphql');
  const send = (reply) => process.send({ reply });
  process.on('disconnect', () => process.exit());
  process.channel.unref();

  import(require('node:url').pathToFileURL(path)).then(async (exported) => {
    const main = exported.default;
    let value = exported.schema ?? main?.schema ?? main?.default ?? main;
    value = await (typeof value === 'function' ? value() : value);
    if (value?.kind === 'Document') return graphql().print(value);
    if (typeof value?.getTypeMap !== 'function') return value;
    const { execute, experimentalExecuteIncrementally, getIntrospectionQuery, parse } = graphql();
    const document = parse(getIntrospectionQuery(${JSON.stringify(LOCAL_OPTIONS)}));
    return (experimentalExecuteIncrementally ?? execute)({ schema: value, document });
  }).then((value) => send({ value }))
    .catch((error) => send({ error: String(error?.message ?? error), code: error?.code }));
`;

type Reply = { value?: unknown; error?: string; code?: string };

/**
 * Runs the module in a process of its own. Whatever it leaves open ends with that process, what it
 * prints stays out of our output, and a rebuild sees its imports afresh.
 */
export async function introspectModule(path: string, timeout: number): Promise<unknown> {
  await access(path).catch((cause: unknown) => {
    throw fileError('read', path, cause);
  });
  const child = spawn(process.execPath, ['-e', HOST, resolvePath(path)], {
    stdio: ['ignore', 2, 2, 'ipc'],
  });

  let timer: NodeJS.Timeout | undefined;
  const { value, error, code } = await new Promise<Reply>((resolve) => {
    const fail = (error: string) => resolve({ error });
    timer = setTimeout(fail, timeout * 1000, `no schema within ${timeout} s. Raise the timeout.`);
    child.on('message', (message: { reply?: Reply }) => message?.reply && resolve(message.reply));
    child.on('error', (cause) => fail(cause.message));
    child.on('close', (status) => fail(`it ended with status ${status} before giving a schema.`));
  });
  clearTimeout(timer);
  child.kill('SIGKILL');

  const fail = (reason: string) => new StrataError('bad-source', `${path}: ${reason}`);
  if (code === 'ERR_UNKNOWN_FILE_EXTENSION') {
    throw fail(`${error}. For TypeScript, install tsx and set NODE_OPTIONS="--import tsx".`);
  }
  if (error !== undefined) throw fail(error);
  if (typeof value === 'string') return introspectDefinitions(value, path);
  if (value && Object.keys(value).length > 0) return value;
  throw fail('it exports no schema. Export one as "schema" or as the default.');
}
