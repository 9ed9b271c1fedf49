export { watchEvents } from './delivery/../events';
