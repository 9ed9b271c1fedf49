import type { ReactNode } from 'react';
import { describe } from '../../common/errors';
import { isPlainObject } from '../../common/json';
import { Branch, Rows } from './tree';

/** Stands in a value for a link, which draws itself. */
export class Linked {
  constructor(
    readonly key: string,
    readonly draw: (name: string) => ReactNode,
  ) {}
}

const LONGEST = 2000;

const hasParts = (value: unknown): value is object => Array.isArray(value) || isPlainObject(value);

function toText(value: unknown): string {
  if (value instanceof Linked) return value.key;
  if (Array.isArray(value)) return `[${value.length}]`;
  if (isPlainObject(value)) return '{…}';
  if (typeof value !== 'string') return describe(value);
  return value.length > LONGEST ? `"${value.slice(0, LONGEST)}…` : `"${value}"`;
}

/** One line that says what a value holds. */
export function preview(value: unknown): string {
  if (!isPlainObject(value)) return toText(value);
  const fields = Object.entries(value).slice(0, 6);
  return fields.map(([name, inner]) => `${name}: ${toText(inner).slice(0, 80)}`).join(', ');
}

export function Value({ name, value, open }: { name: string; value: unknown; open?: boolean }) {
  if (value instanceof Linked) return value.draw(name);
  if (hasParts(value) && Object.keys(value).length > 0) {
    return (
      <Branch name={name} note={preview(value)} open={open}>
        {() => <Parts value={value} />}
      </Branch>
    );
  }
  return (
    <li className="leaf">
      <span className="name">{name}</span>{' '}
      <span className={typeof value}>
        {hasParts(value) ? JSON.stringify(value) : toText(value)}
      </span>
    </li>
  );
}

export function Parts({ value }: { value: object }) {
  const row = (name: string) => <Value key={name} name={name} value={Reflect.get(value, name)} />;
  return <Rows items={Object.keys(value)} row={row} />;
}
