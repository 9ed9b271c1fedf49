export { withRtkQuery, type RtkQueryOptions } from './withRtkQuery';
