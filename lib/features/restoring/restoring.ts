import { feature, type Feature } from '../../kernel/feature';

export const restoring = (): Feature<'restoring'> => feature({ name: 'restoring' });
