import { describeValue, SilvaError } from '../../base/src/index.js';
import type { Entity } from '../../core/src/index.js';
import { own } from './definitions.js';

/** Turns a saved entity's id into that of the registry being loaded. */
export type EntityMap = (saved: number) => Entity;

/** Turns the values of one `object` field into JSON data and back. Neither half is called for `undefined`. */
export interface Codec<Value = unknown, Data = unknown> {
  /** Returns plain objects, arrays, strings, booleans, finite numbers or `null`. It may not change the registry. */
  encode(value: Value): Data;
  /**
   * Makes a value from what `encode` returned. `map` is a `(saved: number | string) => Entity`, which turns a saved id, or
   * a scene's name, into this registry's id.
   */
  // biome-ignore lint/suspicious/noExplicitAny: a narrower type refuses a codec whose optional second parameter is its own
  decode(data: Data, map?: any): Value;
}

/** Codecs by the name of the component or singleton, and then of the field. */
export type Codecs = { readonly [definition: string]: { readonly [field: string]: Codec } };

/** A codec whose failures name its field. */
export class FieldCodec {
  private readonly codec: Codec;
  private readonly where: string;
  private takesMap: boolean | undefined;

  private constructor(codec: Codec, where: string) {
    this.codec = codec;
    this.where = where;
  }

  static find(codecs: Codecs | undefined, name: string, field: string): FieldCodec | undefined {
    const codec = own(own(codecs, name), field);
    return codec === undefined ? undefined : new FieldCodec(codec, `${name}.${field}`);
  }

  static require(codecs: Codecs | undefined, name: string, field: string): FieldCodec {
    const codec = FieldCodec.find(codecs, name, field);
    if (codec) return codec;
    throw new SilvaError(
      'CODEC_MISSING',
      `${name}.${field} is an object field, which needs a codec. Pass { codecs: { ${name}: { ${field}: ` +
        `{ encode, decode } } } }, or save with { except: [${name}] }.`,
    );
  }

  /** JSON text, or nothing for `undefined`. */
  toText(value: unknown): string {
    return value === undefined ? '' : this.attempt('encode', () => JSON.stringify(this.codec.encode(value), onlyData));
  }

  fromData(data: unknown, map: EntityMap): unknown {
    if (data === undefined) return undefined;
    const { codec } = this;
    return this.attempt('decode', () => {
      this.takesMap ??= takesMap(codec.decode);
      if (this.takesMap) return codec.decode(data, map);
      return codec.decode(data);
    });
  }

  private attempt<Result>(half: string, action: () => Result): Result {
    try {
      return action();
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : describeValue(cause);
      throw new SilvaError('CODEC_FAILED', `The codec of ${this.where} failed to ${half} a value: ${reason}`, {
        cause,
      });
    }
  }
}

/**
 * Whether a second argument would be taken for `map`. Many functions that serve as `decode` just as they are have another
 * use for one: built-ins such as `JSON.parse` and `RegExp`, and those with an optional parameter, such as
 * `(data, target = new Vector())`. A length of 0 is that of a wrapper which forwards all that it gets.
 */
function takesMap(decode: (...args: never[]) => unknown): boolean {
  // A bound function prints as native code too.
  const isBuiltIn = /^function \w+\(\) \{\s*\[native code\]/.test(String(decode)) && !decode.name.startsWith('bound ');
  return (decode.length === 2 || decode.length === 0) && !isBuiltIn;
}

/** Refuses what `JSON.stringify` would silently turn into something else. */
function onlyData(this: Record<string, unknown>, key: string): unknown {
  // A replacer's second argument has been through `toJSON`, which disguises a Date as a string.
  const value = this[key];
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value;
  if (value === undefined && key !== '' && !Array.isArray(this)) return value;
  const isObject = typeof value === 'object';
  // A plain object of any realm has at most one prototype above it.
  const prototype = isObject && Object.getPrototypeOf(value);
  if (isObject && (Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null))
    return value;
  throw new TypeError(
    `it returned ${isObject ? 'an instance of a class' : describeValue(value)}, which JSON cannot hold. ` +
      'Return plain objects, arrays, strings, booleans, finite numbers or null.',
  );
}
