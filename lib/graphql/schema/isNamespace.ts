import type { SchemaField, SchemaReader } from './readSchema';

const PAYLOAD = /(Payload|Result|Response|Output|Error)$/;
const GROUP = /(Mutations?|Ops|Operations|Actions|Commands|Namespace)$/;
const VERB =
  /^(add|archive|cancel|clear|create|delete|destroy|purge|remove|reset|send|set|update)([A-Z_]|$)/;
/** These make a noun of a verb, as in `createTime`. */
const NOUN = /(At|Count|Date|Id|Time|Token|Url)$/;
const OUTCOME = /^(ok|status|code|url)$|succe|error|message|token|^id$/i;

/** Whether an object type says by its name that its fields are mutations, so that to select one is to run it. */
export const isNamespace = (schema: SchemaReader, name: string): boolean =>
  name === schema.roots.mutation || (GROUP.test(name) && !isReadable(schema, name));

/** A schema does not mark them. This goes by shape, and rather suspects a payload than runs a field. */
export function mayBeNamespace(schema: SchemaReader, name: string, via: SchemaField): boolean {
  if (isNamespace(schema, name)) return true;
  if (PAYLOAD.test(name)) return false;
  const fields = [...schema.type(name)!.fields.values()];
  const takesInput = ({ args }: SchemaField) =>
    !schema.field(name, 'id') && [...args.values()].some((it) => it.required);
  const isOutcome = (field: SchemaField) =>
    OUTCOME.test(field.name) ||
    /(Id|ID|_id)$/.test(field.name) ||
    field.name.toLowerCase() === field.type.name.toLowerCase();
  const isBare = via.args.size === 0 && schema.field(schema.roots.mutation!, via.name) === via;
  const isSuspect =
    fields.some((it) => takesInput(it) || (VERB.test(it.name) && !NOUN.test(it.name))) ||
    (isBare && !fields.some(isOutcome));
  return isSuspect && !isReadable(schema, name);
}

const isReadable = (schema: SchemaReader, name: string) =>
  (schema.readable ??= readableTypes(schema)).has(name);

/** The types that a query or a subscription can reach. Their fields have no effects. */
function readableTypes(schema: SchemaReader): Set<string> {
  const names = new Set([schema.roots.query, schema.roots.subscription ?? '']);
  for (const name of names) {
    const { fields, possibleTypes = [] } = schema.type(name) ?? {};
    for (const field of fields?.values() ?? []) names.add(field.type.name);
    for (const member of possibleTypes) names.add(member);
  }
  return names;
}
