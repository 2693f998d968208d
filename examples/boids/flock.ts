import { Registry } from 'silva-ecs';
import { type Pool, startWorkers } from 'silva-ecs/parallel';
import { Profiler } from 'silva-ecs/profile';
import { simd } from 'silva-ecs/simd';
import { populate } from './scene.js';
import { systems } from './systems.js';

/** What the controls set. */
export interface Settings {
  readonly boids: number;
  readonly workers: number;
  readonly simd: boolean;
}

/** A registry of boids, with its workers and its profiler. */
export class Flock {
  readonly registry: Registry;
  readonly profiler: Profiler;
  pool: Pool | undefined;
  private workers: number | undefined;

  constructor(
    readonly compiled: boolean,
    private readonly isFlying: () => boolean,
  ) {
    this.registry = new Registry({ compiler: compiled ? simd : undefined });
    for (const system of systems) this.registry.addSystem(system, { runIf: isFlying });
    this.profiler = new Profiler(this.registry);
  }

  /** Resolves to the flock that has the settings. A registry's compiler is fixed, so that may be a new one. */
  async apply(settings: Settings): Promise<Flock> {
    const flock = settings.simd === this.compiled ? this : new Flock(settings.simd, this.isFlying);
    await flock.hire(settings.workers);
    if (flock !== this) {
      for (const boid of this.registry.entities()) flock.registry.instantiate(boid, { from: this.registry });
      void this.pool?.stop();
    }
    populate(flock.registry, settings.boids);
    flock.profiler.reset();
    return flock;
  }

  /** Frames go on meanwhile, on the main thread. */
  private async hire(workers: number): Promise<void> {
    if (workers === this.workers) return;
    await this.pool?.stop();
    this.pool = await startWorkers(this.registry, {
      workers,
      // With SIMD switched off the systems are JavaScript, which the library's own workers cannot run.
      createWorker: () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }),
    });
    this.workers = workers;
  }
}
