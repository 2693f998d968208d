import { type Code, doWhile, get, scalar, set, vector, when, zeroVector } from '../binary/code.js';
import type { ModuleBuilder } from '../binary/module.js';
import { I32X4, TYPE, V128 } from '../binary/opcodes.js';
import type { Loop } from '../ir/program.js';
import type { LoopStep } from '../vector/schedule.js';
import type { Vector } from '../vector/vectors.js';

/** What the code around a loop has. */
interface Surroundings {
  /** A bit for each lane that is running, and the mask of any bits. */
  readonly running: Code;
  maskOf(bits: Code): Code;
  local(value: Vector): number;
  body(): Code;
}

/** The local with a bit for each lane that is in a loop. */
export const runningIn = (module: ModuleBuilder, loop: Loop): number => module.local(loop);

function halfOf(mask: Code, half: number | undefined): Code {
  if (half === undefined) return mask;
  const bytes = Array.from({ length: 16 }, (_, at) => (half * 2 + (at >> 3)) * 4 + (at & 3));
  return [vector(V128.shuffle, mask, mask), bytes];
}

/**
 * Runs rounds while any lane is in the loop. A lane that has left keeps its exits, and the rest of what it computes goes
 * unused. Where all lanes leave together, nothing needs to be kept from changing.
 */
export function encodeLoop(module: ModuleBuilder, step: LoopStep, around: Surroundings): Code {
  const { loop, entry, again, phis, exits } = step;
  const { local } = around;
  const read = (value: Vector): Code => get(local(value));
  const bits = runningIn(module, loop);
  const mask = module.local(loop.phis, TYPE.v128);
  const keep = (into: Vector, { value, half }: LoopStep['exits'][0]): Code =>
    again.flat ? read(value) : vector(V128.bitselect, read(value), read(into), halfOf(get(mask), half));
  const exitOf = (phi: LoopStep['phis'][0]): LoopStep['exits'][0] | undefined =>
    phi.vector.flat ? undefined : exits.find(({ value, half }) => value === phi.next && half === phi.half);
  // A sum is both carried and kept. One register then does for both, and stops changing when its lane leaves. All the
  // forms of a variable must stop or none, since an index may be checked as a double and then used as an integer.
  const twinOf = (phi: LoopStep['phis'][0]): LoopStep['exits'][0] | undefined =>
    phis.every((form) => form.node !== phi.node || exitOf(form)) ? exitOf(phi) : undefined;
  const kept = exits
    .filter((exit) => !phis.some((phi) => twinOf(phi) === exit))
    .map((exit) => set(local(exit.vector), keep(exit.vector, exit)));
  const nexts = phis.map((phi) => {
    const twin = twinOf(phi);
    if (!twin) return [];
    if (!phi.increment || again.flat) return set(local(twin.vector), keep(phi.vector, twin));
    const amount = vector(V128.and, read(phi.increment.amount), halfOf(get(mask), phi.half));
    return set(local(twin.vector), vector(phi.increment.opcode, read(phi.vector), amount));
  });
  const narrowed = again.flat
    ? []
    : [set(mask, vector(V128.and, get(mask), read(again))), set(bits, vector(I32X4.bitmask, get(mask)))];
  // The condition and the next values go by the stack, since any of them may be a phi that is about to change.
  const goesOn = again.flat ? [vector(I32X4.extractLane, read(again)), 0] : get(bits);
  const advance = [
    phis.map((phi) => read(twinOf(phi)?.vector ?? phi.next)),
    phis.map(({ vector: phi }) => set(local(phi), [])).reverse(),
  ];
  return [
    exits.map(({ vector: exit }) => set(local(exit), zeroVector())),
    set(bits, scalar('and', vector(I32X4.bitmask, read(entry)), around.running)),
    when(get(bits), [
      again.flat ? [] : set(mask, around.maskOf(get(bits))),
      phis.map(({ vector: phi, initial }) => set(local(phi), read(initial))),
      doWhile([around.body(), kept, nexts, narrowed], [goesOn, advance]),
    ]),
  ];
}
