export { syncTabs, type SyncTabsOptions } from './syncTabs';
