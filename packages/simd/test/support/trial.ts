import type { Registry, System } from 'silva-ecs';
import { Arena } from './arena.js';
import { load } from './definitions.js';
import { Dice, timeStep } from './dice.js';
import { FRAMES } from './grammar/program.js';
import { difference, valueDifference } from './outcome.js';

export interface Setup {
  /** What the compiled run is compared with: JavaScript, a compiled run, or one in which every row matches. */
  readonly against: 'script' | 'kernels' | 'all rows';
  readonly mustCompile: boolean;
}

/** Runs one frame of the registry under test. */
export type Update = (registry: Registry, dt: number) => void | Promise<void>;

type Systems = readonly (System | [name: string, run: () => void])[];

/** The reasons for which a function of the grammar may stay in JavaScript, which few do. */
const EXCUSES = [
  'faster from JavaScript',
  'is too long',
  'whose length is not a constant',
  'may have holes',
  'an array, which has a property',
  'leaves some entities to JavaScript',
  'may throw after it has written',
  'keeps what one round of a loop has made',
  "only some entities' objects may have",
  'throws or never returns for every entity',
];

const nameOf = (each: Systems[number]): string => (Array.isArray(each) ? each[0] : each.name);

/** The message of what a call throws, which for a frame names the system, the entity and the cause. */
async function failureOf(run: () => unknown): Promise<string | undefined> {
  try {
    await run();
    return undefined;
  } catch (error) {
    return `${error.message} (${error.cause?.name})`;
  }
}

/** Plays generated modules on two registries with the same history, each with a copy of its own. */
export class Trial {
  readonly tested = new Arena(true);
  /** Of the functions that have run, how many compiled and how many could leave the main thread. */
  readonly counts = { functions: 0, compiled: 0, shared: 0, modules: 0, threw: 0 };
  private readonly reference: Arena;

  constructor(private readonly setup: Setup) {
    this.reference = new Arena(setup.against !== 'script');
  }

  /** The first fault, if there is any. */
  async play(text: string, seed: number, update: Update = (registry, dt) => registry.update(dt)) {
    const arenas = [this.tested, this.reference];
    const modules = arenas.map(() => load(text));
    const hasCommands = text.includes('commands');
    for (const [n, { registry }] of arenas.entries())
      for (const each of modules[n].systems as Systems) registry.addSystem(...[each].flat());
    try {
      return await this.playFrames(modules, seed, update, hasCommands);
    } finally {
      for (const arena of arenas) {
        for (const each of modules[0].systems) arena.registry.removeSystem(nameOf(each));
        if (hasCommands) arena.populate();
      }
    }
  }

  private async playFrames([module, copy], seed: number, update: Update, hasCommands: boolean) {
    const { tested, reference, setup, counts } = this;
    const dice = new Dice(seed);
    const matched = tested.deal(seed, seed + 1);
    const isDense = setup.against === 'all rows';
    reference.deal(seed, isDense ? undefined : seed + 1);
    counts.modules++;
    for (let frame = 0; frame < FRAMES; frame++) {
      const dt = timeStep(dice);
      const failure = await failureOf(() => update(tested.registry, dt));
      const expected = await failureOf(() => reference.registry.update(dt));
      const refusal = this.refusal(frame === 0);
      if (refusal && setup.mustCompile && !failure) return `refused: ${refusal}`;
      if (failure !== expected && !isDense) return `failure: frame ${frame} threw ${failure}, not ${expected}`;
      // What a failed frame leaves behind is not defined.
      if (failure || expected) return void counts.threw++;
      const found =
        difference(tested.observe(hasCommands), reference.observe(hasCommands), isDense ? matched : undefined) ??
        (isDense ? undefined : valueDifference(module.state(), copy.state(), 'module'));
      if (found) return `difference: after frame ${frame}, ${found}`;
      for (const { changes } of [module, copy]) await failureOf(() => changes[frame]?.());
    }
    return undefined;
  }

  private refusal(count: boolean): string | undefined {
    const subjects = this.tested.registry.explain().filter(({ name }) => name.startsWith('Subject'));
    const refused = subjects.filter(({ backend }) => backend !== 'simd');
    if (count) {
      this.counts.functions += subjects.length;
      this.counts.compiled += subjects.length - refused.length;
      this.counts.shared += subjects.filter(({ placement }) => placement === 'split').length;
    }
    return refused
      .map(({ obstacles, reason }) => obstacles[0]?.reason ?? reason)
      .find((why) => !EXCUSES.some((excuse) => why.includes(excuse)));
  }
}
