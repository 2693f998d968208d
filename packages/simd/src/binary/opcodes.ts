// Numbers from the binary format of WebAssembly 2.0. None is from relaxed SIMD, whose results differ between machines.

export const TYPE = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b, none: 0x40, func: 0x60 } as const;
export const SECTION = { custom: 0, type: 1, import: 2, func: 3, export: 7, code: 10 } as const;
export const EXTERNAL = { func: 0, memory: 2 } as const;
export const SHARED_LIMITS: number = 3;

export const SCALAR = {
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  brIf: 0x0d,
  call: 0x10,
  select: 0x1b,
  get: 0x20,
  set: 0x21,
  load: 0x28,
  loadF32: 0x2a,
  loadF64: 0x2b,
  loadI8: 0x2c,
  loadU8: 0x2d,
  loadI16: 0x2e,
  loadU16: 0x2f,
  store: 0x36,
  storeF32: 0x38,
  storeF64: 0x39,
  store8: 0x3a,
  store16: 0x3b,
  const: 0x41,
  constF64: 0x44,
  eqz: 0x45,
  eq: 0x46,
  ltU: 0x49,
  leS: 0x4c,
  eqF64: 0x61,
  neF64: 0x62,
  clz: 0x67,
  ctz: 0x68,
  popcnt: 0x69,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  shrS: 0x75,
  shrU: 0x76,
  addF32: 0x92,
  minF32: 0x96,
  maxF32: 0x97,
  truncF64: 0x9d,
  addF64: 0xa0,
  subF64: 0xa1,
  mulF64: 0xa2,
  minF64: 0xa4,
  maxF64: 0xa5,
  wrap: 0xa7,
  f32FromF64: 0xb6,
  f64FromS: 0xb7,
  f64FromU: 0xb8,
  f64FromF32: 0xbb,
} as const;

/** It saturates, and takes NaN to 0. */
export const TRUNCATE_TO_I64: readonly number[] = [0xfc, 6];

/** Precedes each of the opcodes below. */
export const VECTOR_PREFIX: number = 0xfd;

export const V128 = {
  const: 12,
  shuffle: 13,
  swizzle: 14,
  not: 77,
  and: 78,
  andNot: 79,
  or: 80,
  xor: 81,
  bitselect: 82,
  anyTrue: 83,
} as const;

/** Memory instructions, by the bytes that they move. */
type BySize = Readonly<Record<number, number>>;
export const LOAD_LOW: BySize = { 4: 92, 8: 93, 16: 0 };
export const LOAD_SPLAT: BySize = { 1: 7, 2: 8, 4: 9, 8: 10 };
export const LOAD_LANE: BySize = { 1: 84, 2: 85, 4: 86, 8: 87 };
export const STORE_LANE: BySize = { 1: 88, 2: 89, 4: 90, 8: 91 };
export const STORE_WHOLE: number = 11;

export const I16X8 = { extendS: 135, extendU: 137 } as const;

export const I32X4 = {
  splat: 17,
  extractLane: 27,
  replaceLane: 28,
  eq: 55,
  ltS: 57,
  ltU: 58,
  leS: 61,
  leU: 62,
  abs: 160,
  neg: 161,
  bitmask: 164,
  extendS: 167,
  extendU: 169,
  shl: 171,
  shrS: 172,
  shrU: 173,
  add: 174,
  sub: 177,
  mul: 181,
  minS: 182,
  minU: 183,
  maxS: 184,
  maxU: 185,
} as const;

export const F32X4 = {
  eq: 65,
  lt: 67,
  le: 69,
  fromOtherFloat: 94,
  ceil: 103,
  floor: 104,
  trunc: 105,
  nearest: 106,
  abs: 224,
  neg: 225,
  sqrt: 227,
  add: 228,
  sub: 229,
  mul: 230,
  div: 231,
  pmin: 234,
  pmax: 235,
  fromSigned: 250,
  fromUnsigned: 251,
} as const;

export const F64X2 = {
  splat: 20,
  extractLane: 33,
  replaceLane: 34,
  eq: 71,
  lt: 73,
  le: 75,
  fromOtherFloat: 95,
  ceil: 116,
  floor: 117,
  trunc: 122,
  nearest: 148,
  abs: 236,
  neg: 237,
  sqrt: 239,
  add: 240,
  sub: 241,
  mul: 242,
  div: 243,
  pmin: 246,
  pmax: 247,
  fromSigned: 254,
  fromUnsigned: 255,
} as const;

/** The instructions that both float shapes have. */
export type FloatOpcodes = Readonly<Record<keyof typeof F32X4, number>>;
