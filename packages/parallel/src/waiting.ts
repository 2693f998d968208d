import { DONE, WANTS_MESSAGE } from './board.js';
import { type Recipe, type Team, within } from './team.js';

// A worker that dies or hangs says nothing to a main thread that is waiting for it, so the only sign is that no range
// ends for `timeoutMs`. Both waits return false then.

/** How often a wait looks for progress. Only the end of a stage wakes it. */
const SLICE_MS = 20;

type WaitAsync = (array: Int32Array, index: number, value: number, ms: number) => { value: Promise<string> | string };

/** Blocks until `count` ranges have ended. */
export function waitFor({ board, spins }: Team, count: number, { platform, timeoutMs }: Recipe): boolean {
  let seen = board.spinForDone(count, spins);
  if (seen >= count) return true;
  for (let deadline = performance.now() + timeoutMs; seen < count; ) {
    if (platform.mayBlock) Atomics.wait(board.i32, DONE, seen, SLICE_MS);
    // The time comes first: a thread that was suspended must see what happened meanwhile before it gives up.
    const now = performance.now();
    const done = board.spinForDone(count, platform.mayBlock ? 0 : spins);
    if (done !== seen) deadline = now + timeoutMs;
    else if (now >= deadline) return false;
    seen = done;
  }
  return true;
}

function waitAsync(): WaitAsync | undefined {
  return (Atomics as { waitAsync?: WaitAsync }).waitAsync;
}

/** Call before posting a wave that will be awaited, or with `false` before one that will not. */
export function expectAwait({ board }: Team, awaited: boolean): void {
  board.i32[WANTS_MESSAGE] = +(awaited && !waitAsync());
}

/** Resolves when `count` ranges have ended. Its timer keeps Node alive meanwhile, which `Atomics.waitAsync` does not. */
export async function awaitFor(team: Team, count: number, { timeoutMs }: Recipe): Promise<boolean> {
  const { i32 } = team.board;
  let seen = Atomics.load(i32, DONE);
  for (let deadline = performance.now() + timeoutMs; seen < count; ) {
    const news = new Promise<unknown>((resolve) => {
      team.onNews = () => resolve(undefined);
      Promise.resolve(waitAsync()?.(i32, DONE, seen, SLICE_MS).value).then((outcome) => outcome && resolve(outcome));
    });
    await within(SLICE_MS, news);
    const now = performance.now();
    const done = Atomics.load(i32, DONE);
    if (done !== seen) deadline = now + timeoutMs;
    else if (now >= deadline || team.loss) return false;
    seen = done;
  }
  return true;
}
