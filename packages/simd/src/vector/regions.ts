import { F32X4, F64X2 } from '../binary/opcodes.js';
import type { Guard, Vector } from './vectors.js';

/** Skipping less work than this does not pay for the branches that the processor guesses wrong. */
const WORTH_SKIPPING = 40;
const DIVISION_COST = 4;
const CALL_COST = 8;
const FIND_COST = 32;

/** Vectors that matter only to the rows that pass a guard and those of all enclosing regions. */
export interface Region {
  readonly parent: Region | undefined;
  readonly guard: Guard;
  readonly depth: number;
  cost: number;
}

/** The vectors that the roots need, themselves included, operands first. */
export function vectorsUnder(roots: readonly Vector[]): Vector[] {
  const found = new Set(roots);
  for (const vector of found) {
    for (const arg of vector.args) found.add(arg);
    for (const guard of vector.guards) if (guard) found.add(guard.mask);
  }
  return [...found].sort((a, b) => a.id - b.id);
}

export function costOf({ instruction, uniform }: Vector): number {
  if (uniform) return 0;
  if (instruction.kind === 'call') return CALL_COST;
  if (instruction.kind === 'gather') return 2 * instruction.lanes;
  if (instruction.kind === 'found block') return FIND_COST;
  if (instruction.kind !== 'plain') return 1;
  const { opcode } = instruction;
  return opcode === F32X4.div || opcode === F32X4.sqrt || opcode === F64X2.div || opcode === F64X2.sqrt
    ? DIVISION_COST
    : 1;
}

function enclosing(first: Region | undefined, second: Region | undefined): Region | undefined {
  let [a, b] = [first, second];
  while (a && b && a !== b) {
    if (a.depth > b.depth) a = a.parent;
    else b = b.parent;
  }
  return a && b;
}

/**
 * Finds the costly work that only some rows need, so that a group with none of them can skip it. Masks alone would make
 * every row pay for a branch that JavaScript rarely takes.
 */
export function findRegions(roots: readonly Vector[], vectors: readonly Vector[]): Map<Vector, Region> {
  const placed = new Map<Vector, Region | undefined>(roots.map((root) => [root, undefined]));
  const children = new Map<Region | undefined, Map<number, Region>>();
  const regions: Region[] = [];

  const within = (parent: Region | undefined, guard: Guard): Region => {
    const siblings = children.get(parent) ?? new Map<number, Region>();
    const key = guard.mask.id * 2 + Number(guard.negated);
    let region = siblings.get(key);
    if (!region) {
      region = { parent, guard, depth: (parent?.depth ?? 0) + 1, cost: 0 };
      regions.push(region);
      children.set(parent, siblings.set(key, region));
    }
    return region;
  };
  const use = (vector: Vector, region: Region | undefined): void => {
    placed.set(vector, placed.has(vector) ? enclosing(placed.get(vector), region) : region);
  };

  for (let at = vectors.length - 1; at >= 0; at--) {
    const vector = vectors[at];
    // A load must be free to move ahead of the store to its cell.
    if (vector.uniform || vector.instruction.kind === 'load' || vector.instruction.kind === 'carried')
      placed.delete(vector);
    const region = placed.get(vector);
    if (region) region.cost += costOf(vector);
    vector.args.forEach((arg, position) => {
      const guard = vector.guards[position];
      // What a loop does not change is computed ahead of it, where the guards inside it are not known yet.
      if (guard) use(guard.mask, guard.mask.loop === vector.loop ? region : undefined);
      use(arg, arg.loop !== vector.loop ? undefined : guard ? within(region, guard) : region);
    });
  }
  for (const region of regions.reverse()) {
    if (region.parent && region.cost < WORTH_SKIPPING) region.parent.cost += region.cost;
  }

  const skippable = new Map<Vector, Region>();
  for (const [vector, innermost] of placed) {
    let region = innermost;
    while (region && region.cost < WORTH_SKIPPING) region = region.parent;
    if (region) skippable.set(vector, region);
  }
  return skippable;
}
