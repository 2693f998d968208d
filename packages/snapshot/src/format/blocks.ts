import { SilvaError } from '../../../base/src/index.js';
import { BODY_AT, corrupt, MAX_FILE_BYTES, padded, seal } from './envelope.js';

let decoder: TextDecoder | undefined;

/** The text that some bytes spell, if they are UTF-8. */
export function decodeText(bytes: Uint8Array): string | undefined {
  decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Gathers a snapshot's blocks, so that the file is allocated once and columns are copied straight into it. */
export class BlockWriter {
  private readonly blocks: [at: number, bytes: number, fill: (block: Uint8Array) => void][] = [];
  private end = BODY_AT;

  reserve(bytes: number, fill: (block: Uint8Array) => void): void {
    this.blocks.push([this.end, bytes, fill]);
    this.end += padded(bytes);
  }

  add(data: ArrayBufferView): void {
    this.reserve(data.byteLength, (block) => block.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength)));
  }

  finish(): Uint8Array<ArrayBuffer> {
    if (this.end > MAX_FILE_BYTES) {
      throw new SilvaError('OUT_OF_MEMORY', `A snapshot holds under 4 GiB; this needs ${this.end} bytes. Save less.`);
    }
    const file = new Uint8Array(this.end);
    for (const [at, bytes, fill] of this.blocks) fill(file.subarray(at, at + bytes));
    return seal('snapshot', file);
  }
}

/** Hands out a snapshot's blocks as views, so a count that lies allocates nothing. */
export class BlockReader {
  /** Where the next block starts. */
  at: number = BODY_AT;
  private readonly file: Uint8Array;

  constructor(file: Uint8Array) {
    this.file = file;
  }

  bytes(count: number, what: string): Uint8Array {
    const { file, at } = this;
    const end = at + padded(count);
    if (end > file.length) throw corrupt('snapshot', `it claims ${count} bytes for ${what}, more than it has left`);
    for (let n = at + count; n < end; n++) if (file[n] !== 0) throw corrupt('snapshot', `stray bytes follow ${what}`);
    this.at = end;
    return file.subarray(at, at + count);
  }

  u32(count: number, what: string): Uint32Array {
    const { buffer, byteOffset } = this.bytes(count * 4, what);
    return new Uint32Array(buffer, byteOffset, count);
  }

  f64(count: number, what: string): Float64Array {
    const { buffer, byteOffset } = this.bytes(count * 8, what);
    return new Float64Array(buffer, byteOffset, count);
  }

  text(bytes: number, what: string): string {
    const text = decodeText(this.bytes(bytes, what));
    if (text === undefined) throw corrupt('snapshot', `${what} is not UTF-8`);
    return text;
  }
}
