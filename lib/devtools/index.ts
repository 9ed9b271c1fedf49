export { devToolsOptions, type DevToolsOptions } from './devToolsOptions';
export { inspect, type Inspection } from './inspect';
