import { FIELDS } from './values.js';

const isTracked = (key, value) => FIELDS.includes(key) && !(value instanceof Date);

/** The fields of all entities in some data, in order. Users and posts share no id. */
export function cellsOf(data) {
  if (typeof data !== 'object' || !data) return [];
  return Object.keys(data)
    .sort()
    .flatMap((field) =>
      isTracked(field, data[field])
        ? [{ id: data.id, field, value: data[field] }]
        : cellsOf(data[field]),
    );
}

export const formOf = (value) =>
  typeof value === 'object' ? Object.keys(value).sort().join() : typeof value;

/** The data without the values of its cells: its rows, fields, ids and Dates. */
export function outlineOf(data) {
  if (typeof data !== 'object' || !data || data instanceof Date) return data;
  if (Array.isArray(data)) return data.map(outlineOf);
  const outline = ([key, value]) => [key, isTracked(key, value) ? formOf(value) : outlineOf(value)];
  return Object.fromEntries(Object.entries(data).map(outline));
}
