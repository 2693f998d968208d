import { setImmediate } from 'node:timers/promises';
import { Registry } from '../../../core/src/index.js';
import { startWorkers } from '../../../parallel/src/node.js';
import { simd } from '../../../simd/src/index.js';
import { project, REPLAYED_FRAMES } from '../analyse/projection.js';
import { counted } from '../format.js';
import { Profiler } from '../profiler.js';
import type { Report } from '../report.js';
import type { Options } from './options.js';
import { clearProgress, showProgress } from './progress.js';
import type { Scene } from './scene.js';

const YIELD_MS = 100;

/** The scene, run with one number of workers. */
export interface Measurement {
  readonly workers: number;
  readonly report: Report;
  readonly profiler: Profiler;
  /** Made while the workers were there, since the plan changes when they stop. */
  readonly page: string | undefined;
}

/** How a projection from the run without workers compares with a run that had them. */
export interface ProjectionCheck {
  readonly threads: number;
  readonly projectedMs: number;
  readonly measuredMs: number;
  /** Relative to the measured time, and negative where the projection was too hopeful. */
  readonly error: number;
}

/** Now and then it lets the event loop turn, for Ctrl+C and for what the scene prints. */
async function runFrames(registry: Registry, dt: number, frames: number, label: string): Promise<void> {
  for (let frame = 0; frame < frames; ) {
    showProgress(label, frame, frames);
    await setImmediate();
    const until = performance.now() + YIELD_MS;
    do registry.update(dt);
    while (++frame < frames && performance.now() < until);
  }
}

export async function measure(scene: Scene, workers: number, options: Options): Promise<Measurement> {
  const label = counted(workers, 'worker');
  showProgress(`${label}: setting up`, 0, 1);
  const registry = new Registry({ compiler: options.simd ? simd : undefined });
  await scene.setUp(registry);
  const pool = await startWorkers(registry, { module: scene.url, workers });
  try {
    // Attached from the start, so that the warm-up also warms the code that records.
    const profiler = new Profiler(registry);
    await runFrames(registry, options.dt, options.warmup, `${label}: warming up`);
    profiler.reset();
    await runFrames(registry, options.dt, options.frames, `${label}: recording`);
    profiler.stop();
    const page = options.html === undefined ? undefined : profiler.html({ title: options.scene });
    return { workers: pool.size, report: profiler.report(), profiler, page };
  } finally {
    clearProgress();
    await pool.stop();
  }
}

export function checkProjection(measurements: readonly Measurement[]): ProjectionCheck[] {
  const frames = measurements.find(({ workers }) => workers === 0)?.profiler.recordedFrames(REPLAYED_FRAMES) ?? [];
  return measurements
    .filter(({ workers }) => workers > 0)
    .flatMap(({ workers, report: { frameMs } }) =>
      project(frames, [workers + 1]).map(({ cores, frameMs: projectedMs }) => ({
        threads: cores,
        projectedMs,
        measuredMs: frameMs.p50,
        error: projectedMs / frameMs.p50 - 1,
      })),
    );
}
