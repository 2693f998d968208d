import { fieldScope, rawSource } from '../access/field-source.js';
import { canGenerate, generate, remember } from '../access/generate.js';
import type { Definition, Field } from '../schema/definition.js';
import { checkValue, isNumberField } from '../schema/values.js';
import { type CommandLog, PATCH } from './log.js';

/** An `Encoder` for a PATCH or an INCREMENT, which log only the fields that are given. */
export type PatchEncoder = (
  log: CommandLog,
  definition: Definition,
  entity: number,
  values: unknown,
  provisional: number,
) => boolean;

const generated = new Map<string, PatchEncoder>();
const patches = new WeakMap<Definition, PatchEncoder>();
const increments = new WeakMap<Definition, PatchEncoder>();
const decline: PatchEncoder = () => false;

const isOneWord = ({ type }: Field): boolean => !/^(string|array|object|[iu]64)$/.test(type.kind);

export function patchEncoderFor(definition: Definition, operation: number): PatchEncoder {
  const encoders = operation === PATCH ? patches : increments;
  let encoder = encoders.get(definition);
  if (encoder === undefined) {
    encoder = makeEncoder(definition, operation);
    encoders.set(definition, encoder);
  }
  return encoder;
}

function makeEncoder(definition: Definition, operation: number): PatchEncoder {
  // A field named like a member of Object.prototype would seem present in every object.
  if (!canGenerate() || definition.fields.some(({ name }) => name in Object.prototype)) return decline;
  return remember(generated, `${operation} ${definition.signature}`, () => generateEncoder(definition, operation));
}

function generateEncoder(definition: Definition, operation: number): PatchEncoder {
  const { fields } = definition;
  const takes = operation === PATCH ? isOneWord : isNumberField;
  const each = (taken: boolean, source: (n: number, name: string) => string): string =>
    fields.map((field, n) => (takes(field) === taken ? source(n, JSON.stringify(field.name)) : '')).join('');
  const raw = (n: number): string =>
    fields[n].type.kind === 'entity'
      ? `check(definition, definition.fields[${n}], v${n}, provisional)`
      : rawSource(fields[n], n, `v${n}`);
  return generate(
    { ...fieldScope(definition), check: checkValue },
    `return (log, definition, entity, values, provisional) => {
      if (typeof values !== "object" || values === null || Array.isArray(values) || ArrayBuffer.isView(values)) return false;
      for (const key in values) if (${each(true, (_, name) => `key !== ${name} && `)}true) return false;
      ${each(false, (_, name) => `if (values[${name}] !== undefined) return false;`)}
      ${each(true, (n, name) => `const v${n} = values[${name}], raw${n} = v${n} === undefined ? 0 : ${raw(n)};`)}
      log.push(${operation});
      log.push(entity);
      log.pushDefinition(definition);
      log.reserve(${1 + 2 * fields.length});
      const { words, length } = log;
      let end = length + 1;
      ${each(true, (n) => `if (v${n} !== undefined) { words[end++] = ${n}; words[end++] = raw${n}; }`)}
      words[length] = (end - length) >> 1;
      log.length = end;
      return true;
    };`,
  );
}
