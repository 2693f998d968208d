import { corrupt } from '../format/envelope.js';

// Numbers are written seven bits a byte, lowest first; the top bit says that another byte follows.
const MAX_NUMBER_BYTES = 5;

/** A growing list of bytes. */
export class StreamWriter {
  bytes: Uint8Array = new Uint8Array(1024);
  length = 0;

  /** Makes room for `count` more bytes, and returns where they go. */
  extend(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(Math.max(this.length, this.bytes.length * 2));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return at;
  }

  number(value: number): void {
    let at = this.extend(MAX_NUMBER_BYTES);
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.bytes[at++] = (rest & 0x7f) | 0x80;
    this.bytes[at++] = rest;
    this.length = at;
  }

  signed(value: number): void {
    this.number(value < 0 ? -2 * value - 1 : 2 * value);
  }
}

export class StreamReader {
  readonly bytes: Uint8Array;
  at: number;

  constructor(bytes: Uint8Array, at: number) {
    this.bytes = bytes;
    this.at = at;
  }

  /** Passes over `count` bytes, and returns where they are. */
  skip(count: number): number {
    if (count > this.bytes.length - this.at) throw corrupt('patch', 'it claims more bytes than it has');
    this.at += count;
    return this.at - count;
  }

  number(): number {
    for (let n = 0, value = 0, scale = 1; n < MAX_NUMBER_BYTES; n++, scale *= 0x80) {
      const byte = this.bytes[this.skip(1)];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw corrupt('patch', 'a number in it is too long');
  }

  signed(): number {
    const value = this.number();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }
}
