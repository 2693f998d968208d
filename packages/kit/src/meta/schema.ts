import { describeValue, SilvaError } from '../../../base/src/index.js';
import type { Definition, Field } from '../../../core/src/index.js';
import { checkValue, defaultOf as fieldDefault, zeroElement } from '../../../core/src/internal.js';
import { type Declaration, declare } from './members.js';

type Fields = Record<string, unknown>;

export function isDefinition(value: unknown): value is Definition {
  return (
    typeof (value as Definition | undefined)?.signature === 'string' && Array.isArray((value as Definition).fields)
  );
}

/** A live reference and a plain value have no class in common, so their fields are what identifies them. */
export function hasFields(definition: Definition, value: unknown): boolean {
  return typeof value === 'object' && value !== null && definition.fields.every((field) => field.name in value);
}

function defaultOf(field: Field): unknown {
  const { type } = field;
  return (
    field.default ?? (type.kind === 'array' ? new Array(type.length).fill(zeroElement(field)) : fieldDefault(field))
  );
}

function makeValue(definition: Definition, values: unknown = {}): Fields {
  const { name, fields, schema } = definition;
  if (typeof values !== 'object' || values === null || Array.isArray(values)) {
    throw new SilvaError('INVALID_VALUE', `${name} takes an object of field values, not ${describeValue(values)}.`);
  }
  // As in `emplace`, an instance may inherit its fields and have others beside them.
  const plain = (Object.getPrototypeOf(values) ?? Object.prototype) === Object.prototype;
  const stray = plain ? Object.keys(values).find((key) => !Object.hasOwn(schema, key)) : undefined;
  if (stray !== undefined) {
    throw new SilvaError('UNKNOWN_FIELD', `${name} has no field ${describeValue(stray)}. Its type's data lists them.`);
  }
  return Object.fromEntries(
    fields.map((field) => {
      const given = plain && !Object.hasOwn(values, field.name) ? undefined : (values as Fields)[field.name];
      return [field.name, checkValue(definition, field, given === undefined ? defaultOf(field) : given)];
    }),
  );
}

/** @internal */
export function declareSchema(definition: Definition): Declaration {
  const declaration = declare(definition.name, definition);
  declaration.constructors.push({ params: undefined, props: {}, make: (values) => makeValue(definition, values) });
  for (const field of definition.fields) {
    declaration.data.set(field.name, {
      name: field.name,
      type: field.type,
      readonly: false,
      static: false,
      props: {},
      read: (instance) => (instance as Fields)[field.name],
      write(instance, value) {
        (instance as Fields)[field.name] = checkValue(definition, field, value);
      },
    });
  }
  return declaration;
}
