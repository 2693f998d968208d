import { type BranchEffect, type Effect, type LoopEffect, operandsOf, roundEndOf } from './effects.js';
import { costOf, findRegions, type Region, vectorsUnder } from './regions.js';
import { areTwins, type Guard, type Vector } from './vectors.js';

/** Vectors that are computed only if some row passes all the guards. Otherwise the `results` among them are zero. */
export interface Skippable {
  readonly kind: 'skippable';
  readonly guards: readonly Guard[];
  readonly vectors: readonly Vector[];
  readonly results: readonly Vector[];
}

export type LoopStep = LoopEffect & { readonly steps: readonly Step[] };

export type BranchStep = BranchEffect & { readonly steps: readonly Step[] };

export type Step =
  | Exclude<Effect, LoopEffect | BranchEffect>
  | BranchStep
  | LoopStep
  | Skippable
  | { readonly kind: 'compute'; readonly vectors: readonly Vector[] };

/** A group's work, in order. */
export interface Schedule {
  /** What is computed once a call, operands first. */
  readonly uniforms: readonly Vector[];
  readonly steps: readonly Step[];
  /** Roughly, instructions a group. */
  readonly cost: number;
}

function guardsOf(region: Region): Guard[] {
  const guards: Guard[] = [];
  for (let outer: Region | undefined = region; outer; outer = outer.parent) guards.push(outer.guard);
  return guards;
}

/** Computes each value just before its first use, and stores early, so that few registers are live at once. */
export function schedule(effects: readonly Effect[]): Schedule {
  const roots = effects.flatMap(operandsOf);
  const vectors = vectorsUnder(roots);
  const regions = findRegions(roots, vectors);
  const uniforms = vectors.filter((vector) => vector.uniform);
  const loads = vectors.filter((vector) => vector.instruction.kind === 'load');
  const calls = vectors.filter((vector) => vector.instruction.kind === 'call');
  let done = new Set(vectors.filter((vector) => vector.uniform || vector.instruction.kind === 'carried'));
  let steps: Step[] = [];

  /** The work that a vector brings along from its region, and what that work needs from elsewhere. */
  const workFor = (vector: Vector): { own: Vector[]; needs: readonly Vector[] } => {
    const region = regions.get(vector);
    const together =
      vector.instruction.kind === 'call' ? calls.filter((call) => call === vector || areTwins(call, vector)) : [vector];
    const own = new Set(together.filter((member) => regions.get(member) === region && !done.has(member)));
    if (!region) return { own: [...own], needs: vector.args };
    const needs = guardsOf(region).map((guard) => guard.mask);
    for (const member of own) {
      for (const arg of member.args) {
        if (regions.get(arg) !== region) needs.push(arg);
        else if (!done.has(arg)) own.add(arg);
      }
    }
    return { own: [...own].sort((a, b) => a.id - b.id), needs };
  };

  // Chains can be thousands of vectors long, too long to recurse along.
  const compute = (root: Vector): void => {
    const pending = [root];
    while (pending.length > 0) {
      const vector = pending[pending.length - 1];
      if (done.has(vector)) {
        pending.pop();
        continue;
      }
      const { own, needs } = workFor(vector);
      const waiting = pending.length;
      for (let at = needs.length - 1; at >= 0; at--) if (!done.has(needs[at])) pending.push(needs[at]);
      if (pending.length > waiting) continue;
      for (const member of own) done.add(member);
      const region = regions.get(vector);
      steps.push(
        region
          ? { kind: 'skippable', guards: guardsOf(region), vectors: own, results: [] }
          : { kind: 'compute', vectors: own },
      );
    }
  };

  /** Computes what a loop uses and does not change. */
  const hoist = (effect: LoopEffect): void => {
    const isInside = ({ loop }: Vector): boolean => (loop?.depth ?? 0) >= effect.loop.depth;
    const found = new Set(operandsOf(effect));
    for (const vector of found) {
      if (!isInside(vector)) compute(vector);
      else for (const used of [...vector.args, ...vector.guards.flatMap((guard) => guard?.mask ?? [])]) found.add(used);
    }
  };
  const emit = (effect: Effect): void => {
    if (effect.kind === 'loop') {
      hoist(effect);
      const outer = steps;
      steps = [];
      effect.body.forEach(emit);
      roundEndOf(effect).forEach(compute);
      outer.push({ ...effect, steps });
      steps = outer;
      return;
    }
    if (effect.kind === 'branch') {
      compute(effect.value);
      // What the branch computes is computed again by whatever needs it later.
      const [outer, known] = [steps, new Set(done)];
      steps = [];
      effect.body.forEach(emit);
      outer.push({ ...effect, steps });
      [steps, done] = [outer, known];
      return;
    }
    operandsOf(effect).forEach(compute);
    // What is computed later may still need the old value.
    const stored = effect.kind === 'store' ? effect.span.cell : effect.kind === 'scatter' ? effect.cell : undefined;
    for (const load of stored ? loads : []) {
      const cell = load.instruction.kind === 'load' ? load.instruction.span.cell : undefined;
      if (cell?.block === stored?.block && cell?.offset === stored?.offset) compute(load);
    }
    steps.push(effect);
  };
  effects.forEach(emit);
  const cost = vectors.reduce((total, vector) => total + costOf(vector), effects.length);
  return { uniforms, steps: withResults(steps), cost };
}

/** Fills in which vectors of each skippable step are read after it. */
function withResults(steps: readonly Step[], readLater = new Set<Vector>()): Step[] {
  const fill = (step: Step): Step => {
    if (step.kind === 'loop' || step.kind === 'branch') {
      for (const read of operandsOf(step)) readLater.add(read);
      return { ...step, steps: withResults(step.steps, readLater) };
    }
    if (step.kind !== 'skippable') {
      for (const read of step.kind === 'compute' ? step.vectors[0].args : operandsOf(step)) readLater.add(read);
      return step;
    }
    const results = step.vectors.filter((vector) => readLater.has(vector));
    for (const { mask } of step.guards) readLater.add(mask);
    for (const { args } of step.vectors) for (const arg of args) readLater.add(arg);
    return { ...step, results };
  };
  return [...steps].reverse().map(fill).reverse();
}
