import { SilvaError } from '../../../base/src/index.js';
import type { Definition, Field } from '../schema/definition.js';
import type { Checked } from '../schema/values.js';

/** How a kind of reference reaches any field, where it has no generated accessor. */
export interface Access<Self> {
  read(self: Self, field: Field, position: number): unknown;
  write(self: Self, field: Field, position: number, value: unknown): void;
  readAll(self: Self): Checked;
}

function refuseWrite(definition: Definition, field: Field): never {
  const { name } = definition;
  throw new SilvaError(
    'READ_ONLY',
    `${name}.${field.name} is read-only here. To write it, ask for ${name} without read(). ` +
      "To write another entity's, use commands.patch() in a system, or else registry.get().",
  );
}

/** A reference class, and fast accessors for those of its fields that have them, by position. */
export type Draft<Class> = [Class, ({ get(): unknown; set?(value: never): void } | undefined)[]];

/** Gives a reference class an accessor for every field, and a form that `console.log` and `JSON.stringify` show. */
export function completeClass<Self, Class extends { prototype: object }>(
  [Class, shortcuts]: Draft<Class>,
  definition: Definition,
  writable: boolean,
  access: Access<Self>,
): Class {
  const { prototype } = Class;
  const plain = (self: Self, convert: (value: unknown, field: Field) => unknown): object => {
    const values = access.readAll(self);
    return Object.fromEntries(definition.fields.map((field, n) => [field.name, convert(values[n], field)]));
  };
  const forJson = (value: unknown, field?: Field): unknown => {
    if (field?.type.kind === 'array') return Array.from(value as ArrayLike<unknown>, (element) => forJson(element));
    return typeof value === 'bigint' ? String(value) : value;
  };
  Object.defineProperties(prototype, {
    toJSON: {
      configurable: true,
      value(this: Self): object {
        return plain(this, forJson);
      },
    },
    [Symbol.for('nodejs.util.inspect.custom')]: {
      value(this: Self): unknown {
        try {
          return plain(this, (value) => value);
        } catch (error) {
          return `${definition.name} <${(error as Error).message}>`;
        }
      },
    },
  });
  definition.fields.forEach((field, position) => {
    const fast = shortcuts[position];
    function get(this: Self): unknown {
      return access.read(this, field, position);
    }
    function set(this: Self, value: unknown): void {
      if (!writable) refuseWrite(definition, field);
      access.write(this, field, position, value);
    }
    Object.defineProperty(prototype, field.name, { get: fast?.get ?? get, set: (writable && fast?.set) || set });
  });
  return Class;
}
