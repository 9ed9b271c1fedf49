import { feature, type Feature } from '../../kernel/feature';

export const paging = (): Feature<'paging'> => feature({ name: 'paging' });
