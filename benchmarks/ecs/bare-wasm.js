// The floor for `move`: no entities and no queries, only one WebAssembly SIMD loop over two arrays of f32.
//
//   (func (export "move") (param $at i32) (param $dt f32) (local $dts v128)
//     $dts = f32x4.splat($dt)
//     loop
//       four times, 16 bytes apart: memory[$at] = memory[$at] + memory[$at + VELOCITIES] * $dts
//       $at += 64; continue while $at < BYTES

import * as work from './workloads.js';

const FLOATS = work.MOVE_COUNT * 3;
const BYTES = FLOATS * 4;
// Half a page of padding keeps a load from looking like the store just before it.
const VELOCITIES = Math.ceil(BYTES / 4096) * 4096 + 2048;
const UNROLLED = [0, 16, 32, 48];

/** LEB128 of a number that is not negative. It is valid as signed and as unsigned. */
const leb = (value) => (value < 64 ? [value] : [(value & 127) | 128, ...leb(value >>> 7)]);
const sized = (bytes) => [...leb(bytes.length), ...bytes];
const text = (name) => sized([...new TextEncoder().encode(name)]);
const section = (id, onlyEntry) => [id, ...sized([1, ...onlyEntry])];

const [I32, F32, V128] = [0x7f, 0x7d, 0x7b];
const [AT, DT, DTS] = [0, 1, 2];
const get = (local) => [0x20, local];
const set = (local) => [0x21, local];
const constant = (value) => [0x41, ...leb(value)];
const load = (offset) => [0xfd, 0x00, 4, ...leb(offset)];
const store = (offset) => [0xfd, 0x0b, 4, ...leb(offset)];
const SPLAT = [0xfd, 0x13];
const ADD_LANES = [0xfd, 0xe4, 0x01];
const MULTIPLY_LANES = [0xfd, 0xe6, 0x01];
const [LOOP, REPEAT_IF, ADD, IS_BELOW, END] = [[0x03, 0x40], [0x0d, 0], 0x6a, 0x49, 0x0b];

function assemble() {
  const advance = (offset) => [
    [get(AT), get(AT), load(offset)],
    [get(AT), load(VELOCITIES + offset), get(DTS), MULTIPLY_LANES],
    [ADD_LANES, store(offset)],
  ];
  const body = [
    [1, 1, V128],
    [get(DT), SPLAT, set(DTS)],
    [LOOP, UNROLLED.map(advance)],
    [get(AT), constant(UNROLLED.length * 16), ADD, set(AT)],
    [get(AT), constant(BYTES), IS_BELOW, REPEAT_IF, END, END],
  ].flat(Infinity);
  return Uint8Array.from([
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, [0x60, 2, I32, F32, 0]),
    ...section(2, [...text('host'), ...text('memory'), 2, 0, 0]),
    ...section(3, [0]),
    ...section(7, [...text('move'), 0, 0]),
    ...section(10, sized(body)),
  ]);
}

export async function move() {
  const memory = new WebAssembly.Memory({ initial: Math.ceil((VELOCITIES + BYTES) / 65536) });
  const { instance } = await WebAssembly.instantiate(assemble(), { host: { memory } });
  const positions = new Float32Array(memory.buffer, 0, FLOATS);
  const velocities = new Float32Array(memory.buffer, VELOCITIES, FLOATS);
  for (let n = 0; n < work.MOVE_COUNT; n++) {
    positions.set(Object.values(work.positionOf(n)), n * 3);
    velocities.set(Object.values(work.velocityOf(n)), n * 3);
  }
  return {
    step: () => instance.exports.move(0, work.DT),
    checksum: () => positions.reduce((sum, value) => sum + value, 0),
  };
}
