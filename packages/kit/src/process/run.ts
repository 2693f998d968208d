import { invalid, SilvaError } from '../../../base/src/index.js';
import type { Process } from './process.js';
import { isScript } from './script.js';

type Ending = 'succeeded' | 'failed' | 'aborted' | 'dropped';

/** `'waiting'` lasts until the first update. `'dropped'` is for one whose predecessor failed or was aborted. */
export type ProcessStatus = 'waiting' | 'running' | 'paused' | Ending;

/** @internal Something that a process's code threw. */
export interface Fault {
  readonly run: Run;
  readonly error: unknown;
}

/** @internal What a run needs of its scheduler. */
export interface Host {
  add(run: Run): void;
  remove(run: Run): void;
  report(faults: Fault[]): void;
}

/** @internal */
export function processFailed(faults: Fault[]): SilvaError {
  const [{ run, error }] = faults;
  const detail = error instanceof Error ? `: ${error.message}` : '';
  const others = faults.length > 1 ? ` (and ${faults.length - 1} more)` : '';
  const cause = faults.length > 1 ? new AggregateError(faults.map((fault) => fault.error)) : error;
  return new SilvaError(
    'PROCESS_FAILED',
    `Process ${run.name} threw${detail}${others}. See this error's cause, or give the scheduler an onError.`,
    { cause },
  );
}

/**
 * @internal The life of one process. It is kept apart so that a subclass's fields cannot collide with it. It has no
 * `#` members, because a chain may hold runs from another copy of the library.
 */
export class Run {
  readonly process: Process;
  name: string;
  paused = false;
  ending: Ending | undefined;
  reason: unknown;
  /** Releases what the body holds, before the ending's hook. */
  close: (() => void) | undefined;
  private started = false;
  private executing = false;
  /** Set once the process is attached or chained. */
  private claimed = false;
  /** Set once its turn in the chain has come. */
  private host: Host | undefined;
  private next: Run | undefined;
  /** Where the chain last ended, which spares a long one a walk at every append. */
  private tail: Run = this;

  constructor(process: Process) {
    this.process = process;
    this.name = process.constructor.name || '(anonymous)';
  }

  get status(): ProcessStatus {
    return this.ending ?? (this.paused ? 'paused' : this.started ? 'running' : 'waiting');
  }

  attach(host: Host): void {
    this.claim();
    this.enter(host);
  }

  chain(successor: Run): void {
    const last = this.last();
    if (successor.last() === last) throw successor.inUse('is already in this chain');
    successor.claim();
    last.next = successor;
    const stopped = last.ending ? this.current() : undefined;
    (stopped?.ending ? stopped : last).passOn();
  }

  /** The first of the chain, from this one on, that has not succeeded. */
  current(): Run | undefined {
    let run: Run | undefined = this;
    while (run?.ending === 'succeeded') run = run.next;
    return run;
  }

  tick(dt: number): void {
    if (this.paused) return;
    let faults: Fault[] | undefined;
    this.executing = true;
    try {
      if (!this.started) {
        this.started = true;
        this.process.start?.();
      }
      const result: unknown = this.ending || this.paused ? undefined : this.process.update?.(dt);
      if (isScript(result)) throw invalid('a plain update method; attach or chain a generator by itself', result);
    } catch (error) {
      faults = [{ run: this, error }];
      this.end('failed', error);
    }
    this.executing = false;
    if (this.ending) this.finish(faults);
  }

  /** The first ending stands. A running generator cannot be closed, so hooks wait for the process's code to return. */
  end(ending: Ending, reason?: unknown): void {
    if (this.ending) return;
    this.ending = ending;
    this.reason = reason;
    this.host?.remove(this);
    this.passOn();
    if (!this.executing) this.finish();
  }

  private finish(faults: Fault[] = []): void {
    const { process, ending } = this;
    const hook = (): void => {
      if (ending === 'succeeded') process.succeeded?.();
      else if (ending === 'failed') process.failed?.(this.reason);
      else process.aborted?.();
    };
    for (const step of [this.close, hook]) {
      try {
        step?.();
      } catch (error) {
        faults.push({ run: this, error });
      }
    }
    if (faults.length === 0) return;
    if (!this.host) throw processFailed(faults);
    this.host.report(faults);
  }

  /** Starts or drops the successors, if this run's ending has decided which. */
  private passOn(): void {
    if (this.ending === 'succeeded') {
      if (this.host && this.next) this.next.enter(this.host);
    } else if (this.ending) {
      for (let run = this.next; run; run = run.next) run.ending ??= 'dropped';
    }
  }

  /** Gives the turn to this run, or past it if it was told to succeed ahead of time. */
  private enter(host: Host): void {
    for (let run: Run | undefined = this; run; run = run.next) {
      run.host = host;
      if (!run.ending) host.add(run);
      if (run.ending !== 'succeeded') return;
    }
  }

  private last(): Run {
    while (this.tail.next) this.tail = this.tail.next;
    return this.tail;
  }

  private claim(): void {
    if (this.ending) throw this.inUse('has ended');
    if (this.claimed) throw this.inUse('is already attached or chained');
    this.claimed = true;
  }

  private inUse(why: string): SilvaError {
    return new SilvaError('PROCESS_IN_USE', `Process ${this.name} ${why}. A process runs once, so make a new one.`);
  }
}
