import { REFS_SECTION } from '../../../core/src/internal.js';
import { type Code, flatten, unsigned } from './code.js';
import { EXTERNAL, SCALAR, SECTION, SHARED_LIMITS, TYPE } from './opcodes.js';

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const MAX_MEMORY_PAGES = 65536;

/** The parameters of a `KernelFunction`, which are its first locals. */
export const PARAMETER = {
  record: 0,
  from: 1,
  to: 2,
  dt: 3,
  frame: 4,
  tick: 5,
  key: 6,
  tracked: 7,
  workspace: 8,
} as const;

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const name = (ascii: string): Code => list([...ascii].map((letter) => letter.charCodeAt(0)));
const sized = (code: Code): Code => list(flatten(code));
const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];
const signature = (parameters: readonly number[], results: readonly number[]): Code => [
  TYPE.func,
  list(parameters),
  list(results),
];

interface Import {
  readonly module: 'env' | 'Math';
  readonly name: string;
  readonly type: Code;
}

/** Hands out parts of the memory that each thread gives the kernel. */
class Workspace {
  bytes = 0;

  claim(bytes: number): number {
    const offset = this.bytes;
    this.bytes += Math.ceil(bytes / 16) * 16;
    return offset;
  }
}

/** Collects the locals and imports of a kernel, and encodes the module around its body. */
export class ModuleBuilder {
  readonly workspace: Workspace = new Workspace();
  private readonly parameters = Object.keys(PARAMETER).map((key) =>
    /^(dt|frame|tick)$/.test(key) ? TYPE.f64 : TYPE.i32,
  );
  private readonly localTypes: number[] = [];
  private readonly locals = new Map<unknown, number>();
  private readonly imports: Import[] = [];

  /** The local that belongs to a key. */
  local(key: unknown, type: number = TYPE.i32): number {
    let index = this.locals.get(key);
    if (index === undefined) {
      index = this.parameters.length + this.localTypes.push(type) - 1;
      this.locals.set(key, index);
    }
    return index;
  }

  /** Calls `remainder` or a function of `Math`, on doubles. */
  call(name: string, operands: readonly Code[]): Code {
    const type = signature(
      operands.map(() => TYPE.f64),
      [TYPE.f64],
    );
    return this.callImport({ module: name === 'remainder' ? 'env' : 'Math', name, type }, operands);
  }

  /** Calls a function of `env` on 32-bit integers. */
  callHost(name: string, operands: readonly Code[], returns: boolean): Code {
    const type = signature(
      operands.map(() => TYPE.i32),
      returns ? [TYPE.i32] : [],
    );
    return this.callImport({ module: 'env', name, type }, operands);
  }

  /** `refs` goes into a section of its own, for threads that have nothing but the bytes. */
  encode(body: Code, refs = ''): Uint8Array<ArrayBuffer> {
    // Import n has type n, and the kernel comes after them in both lists.
    const kernel = unsigned(this.imports.length);
    const types = this.imports.map(({ type }) => type);
    const functions = this.imports.map((entry, index) => [
      name(entry.module),
      name(entry.name),
      EXTERNAL.func,
      unsigned(index),
    ]);
    const memory = [name('env'), name('memory'), EXTERNAL.memory, SHARED_LIMITS, 1, unsigned(MAX_MEMORY_PAGES)];
    const code = flatten([list(this.localTypes.map((type) => [1, type])), body, SCALAR.end]);
    const size = flatten(unsigned(code.length));
    const front = flatten([
      HEADER,
      refs ? [SECTION.custom, sized([name(REFS_SECTION), [...new TextEncoder().encode(refs)]])] : [],
      section(SECTION.type, [...types, signature(this.parameters, [TYPE.i32])]),
      section(SECTION.import, [memory, ...functions]),
      section(SECTION.func, [kernel]),
      section(SECTION.export, [[name('run'), EXTERNAL.func, kernel]]),
      [SECTION.code, unsigned(1 + size.length + code.length), 1, size],
    ]);
    const bytes = new Uint8Array(front.length + code.length);
    bytes.set(front);
    bytes.set(code, front.length);
    return bytes;
  }

  private callImport(wanted: Import, operands: readonly Code[]): Code {
    let index = this.imports.findIndex((entry) => entry.name === wanted.name && `${entry.type}` === `${wanted.type}`);
    if (index < 0) index = this.imports.push(wanted) - 1;
    return [operands, SCALAR.call, unsigned(index)];
  }
}
