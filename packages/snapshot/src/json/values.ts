import { describeValue, SilvaError } from '../../../base/src/index.js';
import { type Definition, type Field, type FieldType, NULL_ENTITY } from '../../../core/src/index.js';
import { checkValue, defaultOf } from '../../../core/src/persistence/index.js';
import { type Codecs, type EntityMap, FieldCodec } from '../codecs.js';
import { own } from '../definitions.js';
import { fitNumber, isNumberType, rangeOf } from '../load/fit.js';
import { keptId } from '../load/image.js';
import type { Cast } from './cast.js';
import { suggest } from './nearest.js';
import { idLimit, looksLikeId, parseId } from './scene.js';
import { ifQuotedNumber, type Members, pathTo, sceneError, UNQUOTE, unexpected } from './shape.js';

function readNumber(path: string, kind: Field['storage'], data: unknown): number | bigint {
  const isFloat = kind === 'f32' || kind === 'f64';
  const isBig = kind === 'i64' || kind === 'u64';
  let value: number | bigint | undefined;
  if (typeof data === 'string' && isFloat && /^(NaN|-?Infinity|-0)$/.test(data)) value = Number(data);
  else if (typeof data === 'string' && isBig && /^-?\d{1,20}$/.test(data)) value = BigInt(data);
  else if (typeof data === 'bigint') value = data;
  // Beyond the safe integers, parsing has already changed the digits.
  else if (typeof data === 'number' && (isFloat || Number.isSafeInteger(data))) value = data;
  const fitted = value === undefined ? undefined : fitNumber(kind, value, true);
  if (fitted !== undefined) return fitted;
  const expected = isFloat
    ? `a number that an ${kind} holds, "NaN", "Infinity" or "-Infinity"`
    : `a whole number from ${rangeOf(kind).join(' to ')}${isBig ? ', in quotes if it has over 15 digits' : ''}`;
  throw unexpected('INVALID_VALUE', path, expected, data, isBig ? '' : ifQuotedNumber(data));
}

/** The id that the data spells by number, if it does. */
export function numberedId(data: unknown): number | undefined {
  return typeof data === 'number' || (typeof data === 'string' && looksLikeId(data)) ? parseId(data) : undefined;
}

/** Turns the data of a scene's fields into checked values. */
export class ValueReader {
  private readonly cast: Cast;
  private readonly codecs: Codecs | undefined;

  constructor(cast: Cast, codecs: Codecs | undefined) {
    this.cast = cast;
    this.codecs = codecs;
  }

  /** `parent` is the path of `values`. */
  field(parent: string, definition: Definition, field: Field, values: Members): unknown {
    const data = own(values, field.name);
    if (data === undefined) return defaultOf(field);
    const path = pathTo(parent, field.name);
    const value = this.read(path, field.type, data);
    if (definition.onTargetDestroyed && value !== NULL_ENTITY && !this.cast.has(value as number)) {
      throw sceneError(
        'INVALID_VALUE',
        path,
        `no entity has the id ${describeValue(data)}. Use one that does, or null.`,
      );
    }
    try {
      if (field.type.kind !== 'object') return checkValue(definition, field, value);
      const map: EntityMap = (saved) => keptId(this.cast.roster, this.readEntity(path, saved));
      return FieldCodec.require(this.codecs, definition.name, field.name).fromData(data, map);
    } catch (error) {
      const { code, message, cause } = error as SilvaError;
      throw new SilvaError(code, sceneError(code, path, message).message, cause === undefined ? undefined : { cause });
    }
  }

  private read(path: string, type: FieldType, data: unknown): unknown {
    if (isNumberType(type)) return readNumber(path, type.kind, data);
    if (type.kind === 'bool' && (data === 'true' || data === 'false')) {
      throw unexpected('INVALID_VALUE', path, 'a boolean', data, UNQUOTE);
    }
    if (type.kind === 'entity') return this.readEntity(path, data);
    if (type.kind === 'enum' && !type.values.includes(data as string)) {
      throw unexpected(
        'INVALID_VALUE',
        path,
        "one of the enum's names",
        data,
        suggest(typeof data === 'string' ? data : '', type.values),
      );
    }
    if (type.kind !== 'array') return data;
    if (!Array.isArray(data) || data.length !== type.length) {
      throw unexpected('INVALID_VALUE', path, `an array of ${type.length}`, data);
    }
    return Array.from(data, (element, n) => this.read(`${path}[${n}]`, type.element, element));
  }

  private readEntity(path: string, data: unknown): number {
    if (data === null || data === NULL_ENTITY) return NULL_ENTITY;
    const id = numberedId(data);
    if (id === undefined && typeof data === 'string') return this.cast.resolve(path, data);
    if (id !== undefined && id !== NULL_ENTITY) return id;
    throw unexpected('INVALID_VALUE', path, "an entity's id, or null", data, idLimit(data));
  }
}
