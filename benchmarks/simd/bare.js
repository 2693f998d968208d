// The floor for a kernel: a counted loop over plain arrays, written directly in WebAssembly, with no registry around it.

const ROWS_A_ROUND = 8;
const PAGE_BYTES = 65536;
/** One spare cache line after each array keeps them off each other's cache sets. */
const GAP_BYTES = 64;
const [I32, F32, V128] = [0x7f, 0x7d, 0x7b];
const [END, DT, AT, FIRST, SECOND] = [0, 1, 2, 3, 4];

const leb = (value) => (value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...leb(value >>> 7)]);
const sized = (...parts) => [...leb(parts.flat(Infinity).length), ...parts.flat(Infinity)];
const text = (ascii) => sized([...ascii].map((letter) => letter.charCodeAt(0)));

const get = (local) => [0x20, local];
const set = (local, value) => [value, 0x21, local];
/** For numbers from 0 to 63. */
const small = (value) => [0x41, value];
const vector = (opcode, ...operands) => [operands, 0xfd, leb(opcode)];
const load = (offset) => [vector(0, get(AT)), 4, leb(offset)];
const store = (offset, value) => [vector(11, get(AT), value), 4, leb(offset)];
const [I32_SPLAT, F32_SPLAT, I32_ADD, I32_MUL, F32_ADD, F32_MUL] = [17, 19, 174, 181, 228, 230];

/** `before` runs once. `group` gets the byte offsets of four rows in each array. */
const LOOPS = {
  move: {
    before: set(FIRST, vector(F32_SPLAT, get(DT))),
    group: (arrays) =>
      [0, 1, 2].map((axis) =>
        store(arrays[axis], vector(F32_ADD, load(arrays[axis]), vector(F32_MUL, load(arrays[axis + 3]), get(FIRST)))),
      ),
  },
  bump: {
    before: [set(FIRST, vector(I32_SPLAT, small(3))), set(SECOND, vector(I32_SPLAT, small(1)))],
    group: ([a]) => store(a, vector(I32_ADD, vector(I32_MUL, load(a), get(FIRST)), get(SECOND))),
  },
  swap: {
    before: [],
    group: ([a, b]) => [set(FIRST, load(a)), store(a, load(b)), store(b, get(FIRST))],
  },
};

function encode({ before, group }, offsets) {
  const round = Array.from({ length: ROWS_A_ROUND / 4 }, (_, n) => group(offsets.map((offset) => offset + n * 16)));
  const advance = set(AT, [get(AT), small(ROWS_A_ROUND * 4), 0x6a]);
  const loop = [0x03, 0x40, round, advance, get(AT), get(END), 0x49, 0x0d, 0, 0x0b];
  return Uint8Array.from(
    [
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      [1, sized(1, 0x60, 2, I32, F32, 0)],
      [2, sized(1, text('env'), text('memory'), 2, 0, 1)],
      [3, sized(1, 0)],
      [7, sized(1, text('run'), 0, 0)],
      [10, sized(1, sized(2, 1, I32, 2, V128, before, loop, 0x0b))],
    ].flat(Infinity),
  );
}

/** Runs one of `LOOPS` over a copy of the columns, whose length must be a multiple of eight. */
export function bare(name, columns, dt = 0) {
  const [{ byteLength, length, constructor: Column }] = columns;
  const offsets = columns.map((_, n) => n * (Math.ceil(byteLength / GAP_BYTES) + 1) * GAP_BYTES);
  const memory = new WebAssembly.Memory({ initial: Math.ceil((offsets.at(-1) + byteLength) / PAGE_BYTES) });
  const copies = offsets.map((offset) => new Column(memory.buffer, offset, length));
  for (const [n, copy] of copies.entries()) copy.set(columns[n]);
  const module = new WebAssembly.Module(encode(LOOPS[name], offsets));
  const { run } = new WebAssembly.Instance(module, { env: { memory } }).exports;
  return { step: () => run(byteLength, dt), columns: copies };
}
