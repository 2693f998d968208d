import { SCALAR, TYPE, V128, VECTOR_PREFIX } from './opcodes.js';

/** Bytes, nested as the expressions that they encode are. */
export type Code = number | readonly Code[];

/** The sizes of an `i32` and of a `v128`. */
export const WORD_BYTES: number = 4;
export const VECTOR_BYTES: number = 16;

export function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (let at = 0; at < code.length; at++) flatten(code[at], bytes);
  return bytes;
}

/** LEB128. */
export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

export const int = (value: number): Code => [SCALAR.const, signed(value | 0)];
export const double = (value: number): Code => [SCALAR.constF64, [...new Uint8Array(Float64Array.of(value).buffer)]];
export const get = (local: number): Code => [SCALAR.get, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, SCALAR.set, unsigned(local)];
export const scalar = (name: keyof typeof SCALAR, ...operands: Code[]): Code => [operands, SCALAR[name]];
export const vector = (opcode: number, ...operands: Code[]): Code => [operands, VECTOR_PREFIX, unsigned(opcode)];
/** A constant of four 32-bit lanes, each from 0 to 255. */
export const smallLanes = (lanes: readonly number[]): Code => [
  vector(V128.const),
  lanes.map((lane) => [lane, 0, 0, 0]),
];
export const zeroVector = (): Code => smallLanes([0, 0, 0, 0]);

/** Applies an operator to a local and an operand, in place. */
export const change = (local: number, name: keyof typeof SCALAR, operand: Code): Code =>
  set(local, scalar(name, get(local), operand));

/** What follows a memory instruction. It promises no alignment, which engines ignore. */
export const atOffset = (bytes: number): Code => [0, unsigned(bytes)];
export const load = (name: keyof typeof SCALAR, address: Code, offset: number): Code => [
  scalar(name, address),
  atOffset(offset),
];
export const store = (name: keyof typeof SCALAR, address: Code, offset: number, value: Code): Code => [
  scalar(name, address, value),
  atOffset(offset),
];
export const loadWord = (address: Code, offset: number): Code => load('load', address, offset);
export const storeWord = (address: Code, offset: number, value: Code): Code => store('store', address, offset, value);

export function when(condition: Code, yes: Code, no?: Code, result: number = TYPE.none): Code {
  return [condition, SCALAR.if, result, yes, no === undefined ? [] : [SCALAR.else, no], SCALAR.end];
}

export function doWhile(body: Code, condition: Code): Code {
  return [SCALAR.loop, TYPE.none, body, condition, SCALAR.brIf, 0, SCALAR.end];
}

/** Tests `second` only if `first` holds. Two branches are cheaper than combining the tests. */
export function doWhileBoth(body: Code, first: Code, second: Code): Code {
  return [SCALAR.loop, TYPE.none, body, when(first, [second, SCALAR.brIf, 1]), SCALAR.end];
}
