import type { Definition } from '../schema/definition.js';
import { intrinsicName } from './intrinsics.js';
import { RECORD, scopeOf, textOf, type Uses } from './scope.js';

// A worker has its own copy of every module. It describes what its systems' scopes reach as data that can be posted, so
// that the main thread can compare. It has no parser, so it goes by position, and describes more than is ever read.

/** A primitive as it is, or the position of anything else among the `objects`. The position -1 stands for unknown. */
export type Copied = undefined | null | boolean | number | bigint | string | { readonly at: number };

interface CopiedScope {
  /** The text of the `uses` arrow. */
  readonly text: string;
  readonly values: readonly Copied[];
}

/** One that lay beyond the limits, or could not be read, has neither `identity` nor `properties`. */
export interface CopiedObject {
  /** From `identityOf`. */
  identity?: string;
  prototype?: Copied;
  /** By `keyName`: a value, or a getter and a setter. */
  properties?: Map<string, readonly Copied[]>;
  /** Its own enumerable keys, in order. */
  keys?: readonly string[];
  isArray?: boolean;
  /** The elements of an array or a Set, or a Map's keys and values in turn. */
  items?: readonly Copied[];
  /** A typed array's elements. */
  elements?: Uint8Array;
  text?: string;
  scope?: CopiedScope;
}

/** One system's outer values on one worker. */
export interface Copy {
  readonly scope: CopiedScope | undefined;
  readonly objects: readonly CopiedObject[];
}

const MAX_OBJECTS = 50_000;
const MAX_VALUES = 500_000;
/** A longer typed array would take longer to compare, at every run, than most systems take. */
export const MAX_COMPARED_BYTES: number = 2 ** 22;
const MAX_BYTES = 2 ** 25;
/** Listing the keys of a longer array would spell out every index. */
const MAX_KEYED_LENGTH = 1024;
const UNKNOWN = { at: -1 };

export const isObject = (value: unknown): value is object =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

export const isTypedArray = (value: unknown): value is Uint8Array =>
  ArrayBuffer.isView(value) && !(value instanceof DataView);

export const keyName = (key: PropertyKey): string => (typeof key === 'symbol' ? `@@${key.description}` : String(key));

export function isDefinition(value: object): value is Definition {
  const own = (key: string): unknown => Object.getOwnPropertyDescriptor(value, key)?.value;
  return typeof own('signature') === 'string' && typeof own('blockBytes') === 'number' && Array.isArray(own('fields'));
}

/** What stands on every thread for a symbol, a definition or an object of the language's own. */
export function identityOf(value: object | symbol): string | undefined {
  if (typeof value === 'symbol') return keyName(value);
  return intrinsicName(value) ?? (isDefinition(value) ? value.signature : undefined);
}

class Copier {
  readonly objects: CopiedObject[] = [];
  private readonly originals: (object | symbol)[] = [];
  private readonly handles = new Map<unknown, { readonly at: number }>();
  /** The object that each method was found on. */
  private readonly homes = new Map<unknown, object>();
  private values = 0;
  private bytes = 0;

  scope(uses: Uses | undefined): CopiedScope | undefined {
    if (!uses) return undefined;
    try {
      const text = textOf(uses);
      const again = uses();
      const values = uses().map((value, n) => {
        // An arrow that is written in the list, to put off reading a variable, is a new function at each call.
        const isLazy = typeof value === 'function' && value !== again[n] && text.includes(textOf(value));
        try {
          return this.copy(isLazy ? value() : value);
        } catch {
          return UNKNOWN;
        }
      });
      return { text, values };
    } catch {
      return undefined;
    }
  }

  /** Goes breadth first, so that the limits cut off what lies furthest from the systems. */
  finish(): void {
    for (let at = 0; at < this.originals.length; at++) {
      try {
        this.objects[at] = this.describe(this.originals[at]);
      } catch {
        this.objects[at] = {};
      }
    }
  }

  private copy(value: unknown): Copied {
    this.values++;
    if (!isObject(value) && typeof value !== 'symbol') return value as Copied;
    const known = this.handles.get(value);
    if (known || this.originals.length >= MAX_OBJECTS) return known ?? UNKNOWN;
    const handle = { at: this.originals.push(value) - 1 };
    this.handles.set(value, handle);
    return handle;
  }

  private describe(value: object | symbol): CopiedObject {
    const identity = identityOf(value);
    if (identity !== undefined || typeof value === 'symbol') return { identity };
    const described: CopiedObject = { prototype: this.copy(Object.getPrototypeOf(value)) };
    if (isTypedArray(value)) {
      if (value.byteLength > MAX_COMPARED_BYTES || this.bytes > MAX_BYTES) return {};
      this.bytes += value.byteLength;
      described.elements = Uint8Array.prototype.slice.call(value);
    } else if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
      if (this.values + (Array.isArray(value) ? value.length : value.size) > MAX_VALUES) return {};
      described.items = (value instanceof Map ? [...value].flat() : [...value]).map((item) => this.copy(item));
    } else if (typeof value === 'function') {
      described.text = textOf(value);
      described.scope = this.scope(scopeOf(value, this.homes.get(value)));
    }
    const isLong = (Array.isArray(value) || isTypedArray(value)) && value.length > MAX_KEYED_LENGTH;
    const keys = isLong ? ['length'] : Reflect.ownKeys(value);
    if (this.values + keys.length > MAX_VALUES) return {};
    described.isArray = Array.isArray(value);
    described.keys = isLong ? undefined : Object.keys(value);
    described.properties = new Map();
    for (const key of keys) {
      const found = key === Symbol.for(RECORD) ? undefined : Object.getOwnPropertyDescriptor(value, key);
      if (!found) continue;
      const parts = 'value' in found ? [found.value] : [found.get, found.set];
      for (const part of parts) if (typeof part === 'function' && !this.homes.has(part)) this.homes.set(part, value);
      described.properties.set(
        keyName(key),
        parts.map((part) => this.copy(part)),
      );
    }
    return described;
  }
}

/** Describes this thread's outer values, for each of the scopes. It calls no getter. */
export function copyScopes(scopes: readonly (Uses | undefined)[]): Copy[] {
  const copier = new Copier();
  const copies = scopes.map((uses) => ({ scope: copier.scope(uses), objects: copier.objects }));
  copier.finish();
  return copies;
}
