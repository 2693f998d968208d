import { checkOption, checkOptions } from '../../base/src/index.js';
import type { Registry } from '../../core/src/index.js';
import { type Internals, internalsOf } from '../../core/src/internal.js';
import { summarise } from './analyse/summarise.js';
import { tableOf } from './output/table.js';
import { traceOf } from './output/trace.js';
import { pageOf } from './page/page.js';
import type { RecordedFrame } from './record/frame-log.js';
import { attach, detach } from './record/probes.js';
import { Recorder } from './record/recorder.js';
import type { Report } from './report.js';

/**
 * Records a registry's updates, on every thread, from the next one until `stop`. It changes no result, and its memory
 * is bounded: totals cover the whole recording, and timelines the latest frames.
 */
export class Profiler {
  readonly #internals: Internals;
  #recorder: Recorder;

  /** Attaches to the registry, beside any other profilers that it has. */
  constructor(registry: Registry) {
    this.#internals = internalsOf(registry);
    this.#recorder = new Recorder(this.#internals.scheduler);
    attach(this.#internals.scheduler.frame, this.#recorder);
  }

  /** Detaches from the registry, which then runs as if it had never been profiled. What was recorded stays readable. */
  stop(): void {
    detach(this.#internals.scheduler.frame, this.#recorder);
  }

  /** Forgets what has been recorded, as after a warm-up. A stopped profiler stays stopped. */
  reset(): void {
    const { scheduler } = this.#internals;
    const attached = detach(scheduler.frame, this.#recorder);
    this.#recorder = new Recorder(scheduler);
    if (attached) attach(scheduler.frame, this.#recorder);
  }

  /** The figures, advice and projection for the frames that have ended. It replays frames, so keep it out of the loop. */
  report(): Report {
    return summarise(this.#recorder, this.#internals);
  }

  /**
   * The report as plain text, with the few pieces of advice that could save the most. `allAdvice` lists the rest too, and
   * `brief` keeps only the systems and the frame time.
   */
  table(options: { readonly brief?: boolean; readonly allAdvice?: boolean } = {}): string {
    const { brief = false, allAdvice = false } = checkOptions('table()', options, ['brief', 'allAdvice']);
    checkOption('brief', brief, typeof brief === 'boolean', 'a boolean');
    checkOption('allAdvice', allAdvice, typeof allAdvice === 'boolean', 'a boolean');
    return tableOf(this.report(), { brief, allAdvice, allAdviceSwitch: 'table({ allAdvice: true })' });
  }

  /** The latest frames as the text of a Trace Event file, which Perfetto and Chrome's DevTools open. */
  trace(): string {
    return traceOf(this.recordedFrames());
  }

  /** The report as one HTML page that needs no other file: advice, a timeline, each system's time and the stages. */
  html(options: { readonly title?: string } = {}): string {
    const { title = 'Frame profile' } = checkOptions('html()', options, ['title']);
    checkOption('title', title, typeof title === 'string', 'a string');
    return pageOf(this.report(), this.recordedFrames(), title);
  }

  /** @internal */
  recordedFrames(limit?: number): RecordedFrame[] {
    return this.#recorder.log.frames(limit);
  }
}
