import { describeValue, SilvaError } from '../../../base/src/index.js';

// Snapshots and patches begin alike. docs/snapshot-format.md is the specification.
//
//   0       8         12       16                    32
//   | magic | version | length | check of the body   | body ...

export const CHECK_AT: number = 16;
export const CHECK_BYTES: number = 16;
export const BODY_AT: number = 32;
export const MAX_FILE_BYTES: number = 0xfffffff8;
const VERSION_WORD = 2;
const LENGTH_WORD = 3;
/** The version that is written. Every earlier one is read. */
const VERSION = 2;

type FileKind = 'snapshot' | 'patch';
/** What the calls that read a snapshot or a patch accept. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

const MAGIC: Readonly<Record<FileKind, string>> = { snapshot: 'SILVASNP', patch: 'SILVAPAT' };

export function corrupt(kind: FileKind, fault: string): SilvaError {
  const code = kind === 'patch' ? 'PATCH_CORRUPT' : 'SNAPSHOT_CORRUPT';
  return new SilvaError(code, `The ${kind} cannot be read: ${fault}. Use an intact copy, stored and sent as binary.`);
}

export function tooNew(what: string, version: number, latest: number = VERSION): SilvaError {
  const advice = `this release reads up to version ${latest}. Upgrade silva-ecs.`;
  return new SilvaError('FORMAT_TOO_NEW', `The ${what} is of format version ${version}, and ${advice}`);
}

/** Every block of a file starts on a multiple of 8, so that any typed array can be laid over it. */
export function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/** A plain view of binary input from any realm, if that is what `input` is. */
export function viewOf(input: unknown): Uint8Array | undefined {
  const isView = ArrayBuffer.isView(input);
  if (!isView && !/^\[object (Shared)?ArrayBuffer\]$/.test(Object.prototype.toString.call(input))) return undefined;
  try {
    return isView
      ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
      : new Uint8Array(input as ArrayBuffer);
  } catch (cause) {
    throw new SilvaError(
      'INVALID_ARGUMENT',
      'The bytes are gone: their ArrayBuffer is detached, as after a transfer, or has shrunk. Keep a copy with slice().',
      { cause },
    );
  }
}

/** Browsers' text codecs refuse shared and resizable memory, and either could change after it was checked. */
export function unshared(bytes: Uint8Array): Uint8Array {
  const { buffer } = bytes;
  return buffer instanceof ArrayBuffer && !(buffer as { resizable?: boolean }).resizable ? bytes : bytes.slice();
}

export function wordsOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);
}

function stir(lane: number, word: number): number {
  const product = Math.imul(lane ^ word, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca77);
}

/** Four lanes, so that the multiplications overlap. The body has an even number of words. */
function checkOf(words: Int32Array): number[] {
  let a = 1;
  let b = 2;
  let c = 3;
  let d = 4;
  let at = BODY_AT / 4;
  for (const end = words.length - 3; at < end; at += 4) {
    a = stir(a, words[at]);
    b = stir(b, words[at + 1]);
    c = stir(c, words[at + 2]);
    d = stir(d, words[at + 3]);
  }
  return at < words.length ? [stir(a, words[at]), stir(b, words[at + 1]), c, d] : [a, b, c, d];
}

/** Writes the first `BODY_AT` bytes of a file whose body is complete. */
export function seal<File extends Uint8Array>(kind: FileKind, file: File, version: number = VERSION): File {
  const words = wordsOf(file);
  for (let n = 0; n < MAGIC[kind].length; n++) file[n] = MAGIC[kind].charCodeAt(n);
  words[VERSION_WORD] = version;
  words[LENGTH_WORD] = file.length;
  words.set(checkOf(words), CHECK_AT / 4);
  return file;
}

/** The bytes of an intact file, aligned and unshared. */
export function unseal(kind: FileKind, input: Bytes): Uint8Array {
  const given = viewOf(input);
  if (!given) {
    throw new SilvaError(
      'INVALID_ARGUMENT',
      `A ${kind} is a Uint8Array or an ArrayBuffer, not ${describeValue(input)}.`,
    );
  }
  const magic = String.fromCharCode(...given.subarray(0, MAGIC[kind].length));
  if (!MAGIC[kind].startsWith(magic)) throw corrupt(kind, describeStranger(kind, magic));
  if (given.length < BODY_AT) throw corrupt(kind, `it is cut short at ${given.length} bytes`);
  const file = given.byteOffset % 8 === 0 ? unshared(given) : given.slice();
  const words = wordsOf(file);
  const [version, length] = [words[VERSION_WORD] >>> 0, words[LENGTH_WORD] >>> 0];
  if (version > VERSION) throw tooNew(kind, version);
  if (version === 0) throw corrupt(kind, 'it has no format version');
  if (length !== file.length) throw corrupt(kind, `it has ${file.length} bytes, and should have ${length}`);
  if (length % 8 !== 0 || checkOf(words).some((lane, n) => lane !== words[CHECK_AT / 4 + n])) {
    throw corrupt(kind, 'it fails its integrity check');
  }
  return file;
}

/** The format version of an intact file. */
export function formatOf(file: Uint8Array): number {
  return wordsOf(file)[VERSION_WORD];
}

function describeStranger(kind: FileKind, magic: string): string {
  if (magic === MAGIC.patch) return 'it is a patch, which applyDiff() takes second';
  if (magic === MAGIC.snapshot) return 'it is a snapshot, and not what diff() returns';
  return /^\s*\{/.test(magic) ? 'it looks like JSON, which fromJSON() reads' : `it does not begin with ${MAGIC[kind]}`;
}
