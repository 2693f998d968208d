import { checkOptions, invalid, SilvaError } from '../../../base/src/index.js';
import { expectOptionalFunction } from '../arguments.js';
import { type EndingHooks, type Process, type ProcessBody, processOf, RUN } from './process.js';
import { type Fault, type Host, processFailed, type Run } from './run.js';

/** What `new ProcessScheduler` takes. */
export interface ProcessSchedulerOptions {
  /** Receives what a process or one of its hooks throws. Without it, the call that ran them throws `PROCESS_FAILED`. */
  onError?(error: unknown, process: Process): void;
}

/** Runs processes in the order attached, one step an update. */
export class ProcessScheduler {
  readonly #runs = new Set<Run>();
  readonly #host: Host;
  readonly #onError: ProcessSchedulerOptions['onError'];
  /** The chains to abort at the next update. */
  #doomed = new Set<Run>();
  /** Set while faults are being held back, so that every process has its turn first. */
  #faults: Fault[] | undefined;
  #updating = false;

  constructor(options: ProcessSchedulerOptions = {}) {
    this.#onError = checkOptions('ProcessScheduler', options, ['onError']).onError;
    expectOptionalFunction(this.#onError, 'The option onError');
    this.#host = {
      add: (run) => this.#runs.add(run),
      remove: (run) => this.#runs.delete(run),
      report: (faults) => this.#report(faults),
    };
  }

  /** How many processes are attached and have not ended. A chain counts as one. */
  get size(): number {
    return this.#runs.size;
  }

  /** Adds a process, which starts at the next update, and returns it. */
  attach<Attached extends Process>(process: Attached): Attached;
  /** Adds a function or generator, which starts at the next update, and returns its process. */
  attach(body: ProcessBody, hooks?: EndingHooks): Process;
  attach(body: ProcessBody, hooks?: EndingHooks): Process {
    const process = processOf(body, hooks);
    process[RUN].attach(this.#host);
    return process;
  }

  /** Gives every process one step, and returns whether any remain. */
  update(dt = 0): boolean {
    if (!Number.isFinite(dt) || dt < 0) throw invalid('a finite number from 0 up as dt', dt);
    if (this.#updating) {
      throw new SilvaError(
        'PROCESS_REENTRANT',
        'A process called update() on its own scheduler. Give nested processes a scheduler of their own.',
      );
    }
    this.#holdingFaults(() => {
      const due = [...this.#runs];
      const doomed = this.#doomed;
      if (doomed.size > 0) this.#doomed = new Set();
      this.#updating = true;
      try {
        abortChains(doomed);
        for (const run of due) if (!run.ending) run.tick(dt);
      } finally {
        this.#updating = false;
      }
    });
    return this.#runs.size > 0;
  }

  /** Aborts every chain attached so far: at once, or with `defer`, at the start of the next update. */
  abortAll(options: { defer?: boolean } = {}): void {
    const { defer } = checkOptions('abortAll()', options, ['defer']);
    if (defer) for (const run of this.#runs) this.#doomed.add(run);
    else this.#holdingFaults(() => abortChains([...this.#runs]));
  }

  #holdingFaults(work: () => void): void {
    const outer = this.#faults;
    const faults: Fault[] = [];
    this.#faults = faults;
    try {
      work();
    } finally {
      this.#faults = outer;
    }
    this.#report(faults);
  }

  #report(faults: Fault[]): void {
    const unhandled = this.#faults ?? [];
    for (const fault of faults) {
      if (this.#faults || !this.#onError) {
        unhandled.push(fault);
        continue;
      }
      try {
        this.#onError(fault.error, fault.run.process);
      } catch (error) {
        unhandled.push({ run: fault.run, error });
      }
    }
    if (!this.#faults && unhandled.length > 0) throw processFailed(unhandled);
  }
}

/** A run may have succeeded since it was listed, and then its successor is the one to abort. */
function abortChains(runs: Iterable<Run>): void {
  for (const run of runs) run.current()?.end('aborted');
}
