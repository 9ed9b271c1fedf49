import { createRequire } from 'node:module';

// React's production build has no `act`, so React is loaded first, and keeps its development one.
const require = createRequire(import.meta.url);
for (const name of ['react', 'react/jsx-runtime', 'react/jsx-dev-runtime']) require(name);
for (const path of ['', '/client', '/server', '/test-utils']) require(`react-dom${path}`);

process.env.NODE_ENV = 'production';
