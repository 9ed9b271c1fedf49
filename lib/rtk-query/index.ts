export { withRtkQuery } from './withRtkQuery';
