import type { StorageKind } from './layout.js';

/** Any column. One that holds bigints is typed like the rest, since its elements are only ever passed along. */
export type Column = Float64Array;

interface ColumnConstructor {
  new (length: number): Column;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Column;
}

export const ARRAY_TYPES = {
  f32: Float32Array,
  f64: Float64Array,
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  i64: BigInt64Array,
  u64: BigUint64Array,
} as unknown as Readonly<Record<StorageKind, ColumnConstructor>>;

const heapBuffers = new WeakSet<object>();

/** Whether a value is a typed array over some registry's heap, which systems may write at any time. */
export function isHeapArray(value: unknown): boolean {
  return ArrayBuffer.isView(value) && heapBuffers.has(value.buffer);
}

/**
 * One thread's typed arrays over a whole heap. The heap grows in place, so an array from before `attach` stays right
 * for every address that it covers.
 */
export class Views {
  /** Absent when the engine gave no shared WebAssembly memory, which rules out workers and kernels. */
  readonly memory: WebAssembly.Memory | undefined;
  buffer!: ArrayBufferLike;
  /** The length that the arrays cover. */
  bytes!: number;
  f32!: Float32Array;
  f64!: Float64Array;
  i8!: Int8Array;
  u8!: Uint8Array;
  i16!: Int16Array;
  u16!: Uint16Array;
  i32!: Int32Array;
  u32!: Uint32Array;
  i64!: BigInt64Array;
  u64!: BigUint64Array;

  constructor(memory: WebAssembly.Memory | undefined, buffer: ArrayBufferLike) {
    this.memory = memory;
    this.attach(buffer);
  }

  attach(buffer: ArrayBufferLike): void {
    const bytes = buffer.byteLength;
    heapBuffers.add(buffer);
    this.buffer = buffer;
    this.bytes = bytes;
    this.f32 = new Float32Array(buffer, 0, bytes / 4);
    this.f64 = new Float64Array(buffer, 0, bytes / 8);
    this.i8 = new Int8Array(buffer, 0, bytes);
    this.u8 = new Uint8Array(buffer, 0, bytes);
    this.i16 = new Int16Array(buffer, 0, bytes / 2);
    this.u16 = new Uint16Array(buffer, 0, bytes / 2);
    this.i32 = new Int32Array(buffer, 0, bytes / 4);
    this.u32 = new Uint32Array(buffer, 0, bytes / 4);
    this.i64 = new BigInt64Array(buffer, 0, bytes / 8);
    this.u64 = new BigUint64Array(buffer, 0, bytes / 8);
  }

  /** A typed array of `length` elements from the byte address `address`. */
  slice(storage: StorageKind, address: number, length: number): Column {
    return new ARRAY_TYPES[storage](this.buffer, address, length);
  }
}
