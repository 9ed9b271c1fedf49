import { getOwn } from '../../common/json';
import type { Entry, Stamp } from './state';

export const stampOf = (entry: Entry, field: string): Stamp =>
  getOwn(entry.fieldStamps, field) ?? entry.stamp;

export const isSameStamp = (a: Stamp, b: Stamp): boolean => a.order === b.order && a.at === b.at;
