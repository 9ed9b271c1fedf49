import { once } from 'node:events';
import { createServer } from 'node:net';
import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketHandler } from '@electric-sql/pglite-socket';
import pg from 'pg';
import { postgraphile } from 'postgraphile';
import { serve } from './connect.js';

/** PostGraphile over PGlite, which is PostgreSQL in WebAssembly and takes one connection. */
export async function startPostGraphile(tables) {
  const db = await PGlite.create();
  await db.exec(tables);
  const sockets = createServer((socket) => new PGLiteSocketHandler({ db }).attach(socket));
  await once(sockets.listen(0, '127.0.0.1'), 'listening');
  const { address: host, port } = sockets.address();
  const pool = new pg.Pool({
    host,
    port,
    user: 'postgres',
    ssl: false,
    max: 1,
    idleTimeoutMillis: 0,
  });
  const { url, close } = await serve(postgraphile(pool, 'public', { disableQueryLog: true }));

  async function stop() {
    await close();
    await pool.end();
    await once(sockets.close(), 'close');
    await db.close();
  }
  return { url, sql: (text) => pool.query(text), stop };
}
