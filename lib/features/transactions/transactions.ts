import { feature, type Feature } from '../../kernel/feature';

export const transactions = (): Feature<'transactions'> => feature({ name: 'transactions' });
