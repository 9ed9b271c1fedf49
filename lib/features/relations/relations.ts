import { feature, type Feature } from '../../kernel/feature';

export const relations = (): Feature<'relations'> => feature({ name: 'relations' });
