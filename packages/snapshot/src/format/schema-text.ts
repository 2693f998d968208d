import type { Definition, FieldType } from '../../../core/src/index.js';
import { define } from '../../../core/src/persistence/index.js';

// A schema in a file is JSON, so that any name survives:
//
//   ["component","Unit",[["hp","u16"],["mood",["enum","calm","angry"]],["name",["string",16]],["path",["array","f32",8]]]]
//
// It is spelt here and not taken from core's signature, which may change between releases.

const ROLES: Readonly<Record<string, [Definition['kind'], Definition['onTargetDestroyed']]>> = {
  component: ['component', undefined],
  singleton: ['singleton', undefined],
  'relation-remove': ['component', 'remove'],
  'relation-destroy': ['component', 'destroy'],
};

function spell(type: FieldType): unknown {
  if (type.kind === 'enum') return ['enum', ...type.values];
  if (type.kind === 'string') return ['string', type.maxBytes];
  return type.kind === 'array' ? ['array', type.element.kind, type.length] : type.kind;
}

function unspell(spelt: unknown): unknown {
  if (!Array.isArray(spelt)) return { kind: String(spelt) };
  const [kind, first, second] = spelt;
  if (kind === 'enum') return { kind, values: spelt.slice(1) };
  return kind === 'string'
    ? { kind, maxBytes: first }
    : { kind: 'array', element: { kind: String(first) }, length: second };
}

export function sameType(a: FieldType, b: FieldType): boolean {
  return JSON.stringify(spell(a)) === JSON.stringify(spell(b));
}

/** A type as a program would write it. */
export function describeType(type: FieldType): string {
  if (type.kind === 'enum') return 'an enum';
  if (type.kind === 'string') return `string(${type.maxBytes})`;
  return type.kind === 'array' ? `array(${type.element.kind}, ${type.length})` : type.kind;
}

export function schemaText({ kind, name, fields, onTargetDestroyed }: Definition): string {
  const role = onTargetDestroyed ? `relation-${onTargetDestroyed}` : kind;
  return JSON.stringify([role, name, fields.map((field) => [field.name, spell(field.type)])]);
}

/** The definition that `schemaText` spells exactly so, if there is one. */
export function parseSchema(text: string): Definition | undefined {
  try {
    const [role, name, fields] = JSON.parse(text) as [string, string, [string, unknown][]];
    const [kind, policy] = ROLES[role];
    const types = policy ? [['target', { kind: 'entity' }]] : fields.map(([field, type]) => [field, unspell(type)]);
    const definition = define(kind, name, Object.fromEntries(types), undefined, policy);
    return schemaText(definition) === text ? definition : undefined;
  } catch {
    return undefined;
  }
}
