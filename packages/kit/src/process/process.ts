import { checkOption, invalid } from '../../../base/src/index.js';
import { expectOptionalFunction, isThenable } from '../arguments.js';
import { type ProcessStatus, Run } from './run.js';
import { isScript, type Script, ScriptRunner, waitFor } from './script.js';

/** @internal Registered, so that a scheduler accepts a process from another copy of the library. */
export const RUN = /* @__PURE__ */ Symbol.for('silva-ecs.process.run');

/** What to call when a process ends. Exactly one of them runs, unless the process is dropped from a chain. */
export interface EndingHooks {
  /** The process has succeeded. */
  succeeded?(): void;
  /** The process has failed. `reason` is what `fail` was given, or what was thrown. */
  failed?(reason: unknown): void;
  /** The process has been aborted. */
  aborted?(): void;
}

/**
 * What can run as a process. A function is called at every update until it ends the process. If it returns a generator
 * or a promise, that takes over, and the process ends when it does.
 */
export type ProcessBody =
  | Process
  | Script<unknown>
  | ((dt: number, process: Process) => Script<unknown>)
  | ((dt: number, process: Process) => void);

export interface Process extends EndingHooks {
  /** Runs once, just before the first `update`. */
  start?(): void;
  /** Runs at every update of the scheduler, while the process is not paused. */
  update?(dt: number): void;
}

/** A cooperative task that runs once. A subclass declares any of `start`, `update` and the ending hooks. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the interface adds only optional members.
export class Process {
  /** @internal */
  declare readonly [RUN]: Run;

  constructor() {
    Object.defineProperty(this, RUN, { value: new Run(this) });
  }

  /** Where the process is in its life. */
  get status(): ProcessStatus {
    return this[RUN].status;
  }

  /** The process that this chain has reached, or `undefined` once it has completed or stopped. */
  get current(): Process | undefined {
    const run = this[RUN].current();
    return run?.ending ? undefined : run?.process;
  }

  /** Ends the process, and lets its successor start at the next update. The first ending stands. */
  succeed(): void {
    this[RUN].end('succeeded');
  }

  /** Ends the process, and drops its successors. */
  fail(reason?: unknown): void {
    this[RUN].end('failed', reason);
  }

  /** Cancels the process, and drops its successors. To cancel a chain wherever it is, use `current?.abort()`. */
  abort(): void {
    this[RUN].end('aborted');
  }

  /** Skips updates until `resume`. A generator's timer stands still meanwhile. */
  pause(): void {
    this[RUN].paused = true;
  }

  /** Undoes `pause`. */
  resume(): void {
    this[RUN].paused = false;
  }

  /** Adds a successor to the end of this chain, and returns this process. */
  chain(body: ProcessBody, hooks?: EndingHooks): this {
    this[RUN].chain(processOf(body, hooks)[RUN]);
    return this;
  }
}

function isProcess(value: unknown): value is Process {
  return typeof value === 'object' && value !== null && RUN in value;
}

/** The script that a function's result stands for, if any. */
function scriptOf(result: unknown): Script<unknown> | undefined {
  if (isScript(result)) return result;
  if (isThenable(result)) return waitFor(result);
  if (typeof result !== 'object' || result === null || !(Symbol.asyncIterator in result)) return undefined;
  throw invalid('a plain generator, which can yield promises, and not an async one', result);
}

function wrap(call: (dt: number, process: Process) => unknown, name: string): Process {
  const process = new Process();
  let runner: ScriptRunner | undefined;
  process[RUN].name = name || '(anonymous)';
  process[RUN].close = () => runner?.close();
  process.update = (dt) => {
    if (!runner) {
      const script = scriptOf(call(dt, process));
      if (!script) return;
      runner = new ScriptRunner(script);
    }
    if (runner.step(dt)) process.succeed();
  };
  return process;
}

/** @internal */
export function processOf(body: ProcessBody, hooks?: EndingHooks): Process {
  if (isProcess(body)) {
    if (hooks !== undefined) throw invalid('no hooks beside a Process, which declares them as methods', hooks);
    return body;
  }
  if (typeof body !== 'function' && !isScript(body)) throw invalid('a Process, a function or a generator', body);
  if (typeof body === 'function' && typeof body.prototype?.succeed === 'function') {
    throw invalid(`an instance, as in new ${body.name}()`, body);
  }
  const process = typeof body === 'function' ? wrap(body, body.name) : wrap(() => body, '');
  if (hooks === undefined) return process;
  checkOption("A process's hooks", hooks, typeof hooks === 'object' && hooks !== null, 'an object');
  for (const name of ['succeeded', 'failed', 'aborted'] as const) {
    expectOptionalFunction(hooks[name], `The hook ${name}`);
    Object.assign(process, { [name]: hooks[name]?.bind(hooks) });
  }
  return process;
}
