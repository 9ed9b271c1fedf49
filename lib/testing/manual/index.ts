export { manualClock, type ManualClock } from '../manualClock';
export { manualSender, type ManualSender, type SentRequest } from '../manualSender';
