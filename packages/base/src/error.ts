const BRAND = 'silva-ecs.error';

/** The error that every call in the library throws. Branch on `code`; the message is for people. */
export class SilvaError extends Error {
  /** Names the kind of fault, and stays the same from release to release. */
  declare readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    Object.defineProperties(this, {
      name: { value: 'SilvaError', writable: true, configurable: true },
      code: { value: code, enumerable: true },
      [Symbol.for(BRAND)]: { value: true },
    });
  }

  /** Recognises errors from any copy of the library, such as one inside a plugin's bundle. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: `this` is the subclass when one is tested.
    if (this !== SilvaError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === 'object' && value !== null && Symbol.for(BRAND) in value;
  }
}

/** A short rendering of any value for an error message. It runs none of the value's own code. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
