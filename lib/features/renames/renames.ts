import { feature, type Feature } from '../../kernel/feature';

export const renames = (): Feature<'renames'> => feature({ name: 'renames' });
