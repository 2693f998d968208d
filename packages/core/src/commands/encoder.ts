import { generate, remember } from '../access/generate.js';
import type { Definition, Field } from '../schema/definition.js';
import { idOf, NULL_ENTITY } from '../schema/entity.js';
import type { FieldType } from '../schema/field-types.js';
import { utf8Length } from '../schema/text.js';
import { isNumberField } from '../schema/values.js';
import { canWrite, isNumeric, rawDefaults, screenSource } from '../storage/writer.js';
import { ABSENT, type CommandLog, EMIT, INCREMENT, PATCH } from './log.js';

/** What an encoder needs of the recorder that calls it. */
export interface Source {
  readonly log: CommandLog;
  /** How many ids the call has created. */
  readonly creations: number;
  readonly onMainThread: boolean;
}

/**
 * Logs one command with a user's values, without allocating. It logs nothing unless it can log all, and returns false for
 * whatever it leaves to the general path, which includes every mistake. `ref` is the definition's word.
 */
export type Encoder = (source: Source, operation: number, entity: number, ref: number, values: unknown) => boolean;

type EncoderMaker = (defaults: readonly unknown[], raw: Float64Array) => Encoder;

/** The getter of an element may have logged commands of its own, which the next words would overwrite. */
const UNDISTURBED = 'if (log.length !== start) return false;';

const makers = new Map<string, EncoderMaker>();
const decline: Encoder = () => false;

/** The encoder of a PATCH or an INCREMENT logs only the fields that are given. Any other's serves all the rest. */
export function encoderFor(definition: Definition, operation: number): Encoder {
  const { fields, signature } = definition;
  if (!canWrite(definition)) return decline;
  return remember(makers, operation + signature, () => generateMaker(definition, operation))(
    fields.map((field) => field.default),
    rawDefaults(definition),
  );
}

/** Statements that check `value` and append its words, or return false. */
function valueSource(type: FieldType, position: number, value: string): string {
  const word = (isValid: string, raw: string): string => `if (!(${isValid})) return false; words[at++] = ${raw};`;
  switch (type.kind) {
    case 'bool':
      return word(`typeof ${value} === "boolean"`, `${value} ? 1 : 0`);
    case 'entity':
      return `const id = typeof ${value} === "number" ? ${value} : idOf(${value});
        ${word(`Number.isSafeInteger(id) && id >= ${NULL_ENTITY} - source.creations`, 'id + 0')}`;
    case 'enum':
      return `const index = types[${position}].values.indexOf(${value}); ${word('index >= 0', 'index')}`;
    case 'string':
      return word(`typeof ${value} === "string" && utf8Length(${value}) <= ${type.maxBytes}`, `log.ref(${value})`);
    case 'object':
      return word('source.onMainThread', `log.ref(${value})`);
    case 'i64':
    case 'u64':
      return word(`typeof ${value} === "bigint"`, `log.ref(String(${value}))`);
    case 'array':
      return `${word(`typeof ${value} === "object" && ${value} !== null && ${value}.length === ${type.length}`, `${type.length}`)}
        for (let n = 0; n < ${type.length}; n++) { const element = ${value}[n]; ${UNDISTURBED} ${valueSource(type.element, position, 'element')} }`;
    default:
      return word(`typeof ${value} === "number"`, value);
  }
}

function generateMaker({ fields }: Definition, operation: number): EncoderMaker {
  const each = (source: (field: Field, n: number, name: string) => string): string =>
    fields.map((field, n) => source(field, n, JSON.stringify(field.name))).join('\n');
  const isPartial = operation === PATCH || operation === INCREMENT;
  const whole = (field: Field, n: number): string =>
    isNumeric(field)
      ? `if (v${n} === undefined) words[at++] = raw[${n}]; else { ${valueSource(field.type, n, `v${n}`)} }`
      : `if (v${n} === undefined) v${n} = defaults[${n}];
        if (v${n} === undefined) words[at++] = ${ABSENT}; else { ${valueSource(field.type, n, `v${n}`)} }`;
  const given = (field: Field, n: number): string =>
    operation === PATCH || isNumberField(field)
      ? `if (v${n} !== undefined) { words[start + 3]++; words[at++] = ${n}; ${valueSource(field.type, n, `v${n}`)} }`
      : `if (v${n} !== undefined) return false;`;
  const most = fields.reduce((sum, { type }) => sum + 2 + (type.kind === 'array' ? type.length : 0), 4);
  return generate(
    { idOf, utf8Length, types: fields.map(({ type }) => type), none: Object.freeze({}) },
    `return (defaults, raw) => (source, operation, entity, ref, values = none) => {
      ${screenSource(fields, 'values', 'return false')}
      ${each((_, n, name) => `let v${n} = values[${name}];`)}
      const { log } = source;
      log.reserve(${most});
      const { words, length: start } = log;
      let at = start;
      words[at++] = operation;
      ${operation === EMIT ? '' : 'words[at++] = entity;'}
      words[at++] = ref;
      ${isPartial ? `words[at++] = 0; ${each(given)}` : each(whole)}
      ${UNDISTURBED}
      log.length = at;
      return true;
    };`,
  );
}
