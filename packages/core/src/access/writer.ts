import type { Views } from '../memory/views.js';
import type { Definition } from '../schema/definition.js';
import { toRaw } from './cells.js';
import { fieldScope, heapCellSource, isScalar, rawSource } from './field-source.js';
import { canGenerate, generate, remember } from './generate.js';

/**
 * Stores a user's values, and defaults for the rest, in one row of a block (0..4095). It stores nothing unless it can
 * store all: it throws for a value of the wrong type, and returns false for whatever it leaves to the general path.
 */
export type Writer = (views: Views, block: number, row: number, values: unknown, defaults: Float64Array) => boolean;

const writers = new Map<string, Writer>();
const decline: Writer = () => false;

export function rawDefaults(definition: Definition): Float64Array {
  return Float64Array.from(definition.fields, (field) =>
    isScalar(definition, field) ? toRaw(field, field.default) : 0,
  );
}

export function writerFor(definition: Definition): Writer {
  const { fields } = definition;
  // A field named like a member of Object.prototype would seem present in every object.
  const simple = fields.every((field) => isScalar(definition, field) && !(field.name in Object.prototype));
  if (!simple || !canGenerate()) return decline;
  const each = (source: (n: number, name: string) => string): string =>
    fields.map((field, n) => source(n, JSON.stringify(field.name))).join('');
  return remember(writers, definition.signature, () =>
    generate(
      fieldScope(definition),
      `return (views, block, row, values, defaults) => {
        ${each((n) => `let raw${n} = defaults[${n}];`)}
        if (values !== undefined) {
          if (typeof values !== "object" || values === null || Array.isArray(values)) return false;
          for (const key in values) if (${each((_, name) => `key !== ${name} && `)}true) return false;
          ${each((n, name) => `const v${n} = values[${name}]; if (v${n} !== undefined) raw${n} = ${rawSource(fields[n], n, `v${n}`)};`)}
        }
        ${each((n) => `${heapCellSource(fields[n], 'views')} = raw${n};`)}
        return true;
      };`,
    ),
  );
}
