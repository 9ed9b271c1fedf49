import type { Fields } from '../../common/json';
import type { Model } from '../model';
import { pageOf, type Page } from '../paging/page';
import type { SchemaField } from '../schema/readSchema';
import { canonical } from '../values';
import { coerceFields } from './inputs';

/** Where a field's value is stored. This is a stored format. */
export interface FieldPlace {
  /** `title`, `avatar({"size":40})`, or for a page `comments:first`. */
  key: string;
  page?: Page;
}

export const withArguments = (name: string, args: Fields): string =>
  Object.keys(args).length > 0 ? `${name}(${canonical(args)})` : name;

/** `suffix` stands for the server's own directives, which may change the value. */
export function placeOf(model: Model, field: SchemaField, given: Fields, suffix = ''): FieldPlace {
  if (field.args.size === 0) return { key: field.name + suffix };
  const args = coerceFields({ schema: model.schema }, field.args, given, '');
  const keyOf = (rest: Fields) => withArguments(field.name, rest) + suffix;
  const page = pageOf(model, field, args, keyOf);
  return { key: page?.key ?? keyOf(args), page };
}
