import { startServer } from './server/startServer';

const { url } = await startServer({ port: Number(process.env.PORT ?? 5173), latency: 400 });
console.log(`Plain RTK Query, with the advisor: ${url}\nWith the enhancer: ${url}?enhanced`);
