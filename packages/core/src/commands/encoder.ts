import { toRaw } from '../access/cells.js';
import { fieldScope, rawSource } from '../access/field-source.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import type { Definition } from '../schema/definition.js';
import { checkValue } from '../schema/values.js';
import type { CommandLog } from './log.js';

/**
 * Logs one command with a user's values, and the defaults for the rest. It logs nothing unless it can log all: it throws
 * for a value of the wrong type, and returns false for whatever it leaves to the general path. `provisional` is how many
 * ids the call has created.
 */
export type Encoder = (
  log: CommandLog,
  operation: number,
  entity: number,
  values: unknown,
  provisional: number,
) => boolean;

type EncoderMaker = (definition: Definition, defaults: Float64Array) => Encoder;

const makers = new Map<string, EncoderMaker>();
const encoders = new WeakMap<Definition, Encoder>();
const decline: Encoder = () => false;

export function encoderFor(definition: Definition): Encoder {
  let encoder = encoders.get(definition);
  if (encoder === undefined) {
    encoder = makeEncoder(definition);
    encoders.set(definition, encoder);
  }
  return encoder;
}

function makeEncoder(definition: Definition): Encoder {
  const { fields, signature } = definition;
  // A field named like a member of Object.prototype would seem present in every object.
  const simple = fields.every(
    ({ name, type }) => !/^(string|array|object|[iu]64)$/.test(type.kind) && !(name in Object.prototype),
  );
  if (!simple || !canGenerate()) return decline;
  const defaults = Float64Array.from(fields, (field) => toRaw(field, field.default));
  return remember(makers, signature, () => generateMaker(definition))(definition, defaults);
}

function generateMaker(definition: Definition): EncoderMaker {
  const { fields } = definition;
  const each = (source: (n: number, name: string) => string): string =>
    fields.map((field, n) => source(n, JSON.stringify(field.name))).join('');
  const raw = (n: number): string =>
    fields[n].type.kind === 'entity'
      ? `check(definition, definition.fields[${n}], v${n}, provisional)`
      : rawSource(fields[n], n, `v${n}`);
  return generate(
    { ...fieldScope(definition), check: checkValue },
    `return (definition, defaults) => (log, operation, entity, values, provisional) => {
      ${each((n) => `let raw${n} = defaults[${n}];`)}
      if (values !== undefined) {
        if (typeof values !== "object" || values === null || Array.isArray(values) || ArrayBuffer.isView(values)) return false;
        for (const key in values) if (${each((_, name) => `key !== ${name} && `)}true) return false;
        ${each((n, name) => `const v${n} = values[${name}]; if (v${n} !== undefined) raw${n} = ${raw(n)};`)}
      }
      log.push(operation);
      ${definition.kind === 'event' ? '' : 'log.push(entity);'}
      log.pushDefinition(definition);
      log.reserve(${fields.length});
      const { words, length } = log;
      ${each((n) => `words[length + ${n}] = raw${n};`)}
      log.length = length + ${fields.length};
      return true;
    };`,
  );
}
