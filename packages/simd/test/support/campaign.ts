import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Registry } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { load } from './definitions.js';
import { type Language, randomProgram } from './grammar/program.js';
import { shrink } from './shrink.js';
import { type Setup, Trial, type Update } from './trial.js';

export interface Options extends Setup {
  readonly language: Language;
  readonly workers?: number;
}

export interface Fault {
  readonly seed: number;
  readonly text: string;
  readonly message: string;
}

const DEFINITIONS = new URL('./definitions.js', import.meta.url);
/** Workers know only the systems that they load at their start, so each pool serves this many modules. */
const MODULES_A_POOL = 250;

/** `update` leaves little to the workers when the work is this light, and `updateAsync` leaves them all of it. */
const updateFor =
  (seed: number): Update =>
  (registry, dt) =>
    seed % 3 === 0 ? registry.update(dt) : registry.updateAsync(dt);

/** A module's own statements may throw, as when they add to a bigint. One with no systems then takes its place. */
function loadable(text: string): string {
  try {
    load(text);
    return text;
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return 'return { systems: [], changes: [], state: () => ({}) };';
  }
}

/** Starts workers that have their own copies of some modules, and returns the way to stop them. */
async function startPool(registry: Registry, texts: readonly string[], workers: number) {
  const folder = mkdtempSync(join(tmpdir(), 'silva-differential-'));
  const file = join(folder, 'systems.mjs');
  const systems = `${JSON.stringify(texts)}.flatMap((text) => load(text).systems)`;
  writeFileSync(file, `import { load } from ${JSON.stringify(DEFINITIONS)};\nexport const systems = ${systems};`);
  try {
    const pool = await startWorkers(registry, { module: pathToFileURL(file), workers });
    if (pool.size !== workers) throw new Error(`There are no workers, because ${pool.reason}.`);
    return pool;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Plays the modules of consecutive seeds. */
export class Campaign {
  readonly trial: Trial;

  constructor(private readonly options: Options) {
    this.trial = new Trial(options);
  }

  /** Goes on until that many functions have run. */
  async *faults(firstSeed: number, functions: number): AsyncGenerator<Fault> {
    const { counts } = this.trial;
    for (let seed = firstSeed; counts.functions < functions; ) {
      const length = Math.min(MODULES_A_POOL, Math.ceil((functions - counts.functions) / 1.5));
      const texts = Array.from({ length }, (_, n) => loadable(randomProgram(seed + n, this.options.language)));
      yield* this.play(texts, seed);
      seed += length;
    }
  }

  /** The shortest module found that has a fault of the same kind. */
  async shrink({ seed, text, message }: Fault, ms?: number): Promise<Fault> {
    const kindOf = (said: string): string => said.replace(/^(difference|failure):.*|\(at .*|`.*?`/gs, '$1');
    let last = message;
    // A fault may leave the two registries with different ids, which would make every later module fail.
    let fresh = new Campaign(this.options);
    const fails = async (shorter: string): Promise<boolean> => {
      for await (const fault of fresh.play([shorter], seed)) {
        if (shorter.includes('commands')) fresh = new Campaign(this.options);
        if (kindOf(fault.message) !== kindOf(message)) continue;
        last = fault.message;
        return true;
      }
      return false;
    };
    return { seed, text: await shrink(text, fails, ms), message: last };
  }

  private async *play(texts: readonly string[], firstSeed: number): AsyncGenerator<Fault> {
    const { trial, options } = this;
    const pool = options.workers ? await startPool(trial.tested.registry, texts, options.workers) : undefined;
    try {
      for (const [n, text] of texts.entries()) {
        const seed = firstSeed + n;
        const message = await trial.play(text, seed, pool && updateFor(seed));
        if (message) yield { seed, text, message };
      }
    } finally {
      await pool?.stop();
    }
  }
}
