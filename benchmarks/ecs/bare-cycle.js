// The floor for `entity_cycle` with our checks: one component in flat arrays of a fixed size, and nothing else. Ids have
// versions, values are checked for stray keys and wrong types, and a list is checked before any of it is destroyed.

import * as work from './workloads.js';

const SPAN = 0x1000000;

export function entity_cycle() {
  const rows = new Int32Array(work.SMALL);
  const versions = new Int32Array(work.SMALL);
  const ids = new Float64Array(work.SMALL);
  const values = new Int32Array(work.SMALL);
  const members = new Int32Array(Math.ceil(work.SMALL / 32));
  const state = { free: -1, used: 0, top: 0, total: 0 };

  const spawn = (given) => {
    for (const key in given) if (key !== 'value') throw new Error(`No field ${key}.`);
    if (typeof given.value !== 'number') throw new Error('Not a number.');
    const index = state.free < 0 ? state.used++ : state.free;
    if (state.free >= 0) state.free = -2 - rows[index];
    const row = state.top++;
    const id = versions[index] * SPAN + index;
    rows[index] = row;
    ids[row] = id;
    values[row] = given.value;
    members[row >> 5] |= 1 << row;
    return id;
  };
  const destroyMany = (list) => {
    for (let n = 0; n < list.length; n++) {
      const index = list[n] & (SPAN - 1);
      if (index >= state.used || versions[index] * SPAN + index !== list[n]) throw new Error('Not alive.');
    }
    for (let n = 0; n < list.length; n++) {
      const index = list[n] & (SPAN - 1);
      const row = rows[index];
      if (row < 0) continue;
      members[row >> 5] &= ~(1 << row);
      rows[index] = -2 - state.free;
      versions[index]++;
      state.free = index;
    }
    state.top = 0;
  };

  const spawned = new Array(work.SMALL).fill(0);
  return {
    step() {
      for (let n = 0; n < work.SMALL; n++) spawned[n] = spawn({ value: n });
      let sum = 0;
      for (let row = 0; row < state.top; row++) sum += values[row];
      state.total += sum;
      destroyMany(spawned);
    },
    checksum: () => state.total,
  };
}
