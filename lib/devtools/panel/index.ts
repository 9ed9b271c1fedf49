export { CachePanel, type CachePanelProps } from './CachePanel';
