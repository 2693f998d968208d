import { DONE, WANTS_MESSAGE } from '../queue/work-queue.js';
import { Deadline, SLICE_MS } from './deadline.js';
import { type WorkerConfig, type WorkerSet, within } from './worker-set.js';

// A worker that dies or hangs says nothing to a main thread that is waiting for it, so the only sign is that no range
// ends for `timeoutMs`. Both waits return false then.

type WaitAsync = (array: Int32Array, index: number, value: number, ms: number) => { value: Promise<string> | string };

/** Blocks until `count` ranges have ended. */
export function waitFor(
  { queue, pipe, spins }: WorkerSet,
  count: number,
  { platform, timeoutMs }: WorkerConfig,
): boolean {
  let seen = queue.spinForDone(count, spins);
  if (seen >= count) return true;
  for (const deadline = new Deadline(platform, queue, timeoutMs); seen < count; ) {
    if (platform.mayBlock) Atomics.wait(queue.i32, DONE, seen, SLICE_MS);
    const done = queue.spinForDone(count, platform.mayBlock ? 0 : spins);
    if (pipe.drain() || done !== seen) deadline.renew();
    else if (deadline.hasPassed()) return false;
    seen = done;
  }
  return true;
}

function waitAsync(): WaitAsync | undefined {
  return (Atomics as { waitAsync?: WaitAsync }).waitAsync;
}

/** Call before a submission that will be awaited, or with `false` before one that will not. */
export function expectAwait({ queue }: WorkerSet, awaited: boolean): void {
  queue.i32[WANTS_MESSAGE] = +(awaited && !waitAsync());
}

/** Resolves when `count` ranges have ended. Its timer keeps Node alive meanwhile, which `Atomics.waitAsync` does not. */
export async function awaitFor(
  workers: WorkerSet,
  count: number,
  { platform, timeoutMs }: WorkerConfig,
): Promise<boolean> {
  const { i32 } = workers.queue;
  let seen = Atomics.load(i32, DONE);
  for (const deadline = new Deadline(platform, workers.queue, timeoutMs); seen < count; ) {
    const changed = new Promise<unknown>((resolve) => {
      workers.onChange = () => resolve(undefined);
      Promise.resolve(waitAsync()?.(i32, DONE, seen, SLICE_MS).value).then((outcome) => outcome && resolve(outcome));
    });
    await within(SLICE_MS, changed);
    const done = Atomics.load(i32, DONE);
    if (workers.pipe.drain() || done !== seen) deadline.renew();
    else if (workers.loss || deadline.hasPassed()) return false;
    seen = done;
  }
  return true;
}
