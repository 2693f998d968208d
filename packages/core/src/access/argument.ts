import type { Definition } from '../schema/definition.js';

/** One parameter of a callback. */
export interface Argument {
  readonly kind: 'component' | 'optional' | 'lookup' | 'singleton';
  readonly definition: Definition;
  readonly writable: boolean;
}

/** Equal for argument lists that the same generated code can serve. */
export function shapeOf(args: readonly Argument[]): string {
  return JSON.stringify(args.map(({ kind, definition, writable }) => [kind, definition.signature, writable]));
}

/** An argument's bit in a set of them. Those from the 32nd on share one. */
export function argumentBit(position: number): number {
  return 1 << Math.min(position, 31);
}
