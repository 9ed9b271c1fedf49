export { createAdvisor, type Advisor } from './createAdvisor';
export type { AdvisorReport } from './report';
