import { DONE, WANTS_MESSAGE } from './board.js';
import { Deadline, SLICE_MS } from './deadline.js';
import { type Recipe, type Team, within } from './team.js';

// A worker that dies or hangs says nothing to a main thread that is waiting for it, so the only sign is that no range
// ends for `timeoutMs`. Both waits return false then.

type WaitAsync = (array: Int32Array, index: number, value: number, ms: number) => { value: Promise<string> | string };

/** Blocks until `count` ranges have ended. */
export function waitFor({ board, pipe, spins }: Team, count: number, { platform, timeoutMs }: Recipe): boolean {
  let seen = board.spinForDone(count, spins);
  if (seen >= count) return true;
  for (const deadline = new Deadline(platform, board, timeoutMs); seen < count; ) {
    if (platform.mayBlock) Atomics.wait(board.i32, DONE, seen, SLICE_MS);
    const done = board.spinForDone(count, platform.mayBlock ? 0 : spins);
    if (pipe.drain() || done !== seen) deadline.renew();
    else if (deadline.hasPassed()) return false;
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
export async function awaitFor(team: Team, count: number, { platform, timeoutMs }: Recipe): Promise<boolean> {
  const { i32 } = team.board;
  let seen = Atomics.load(i32, DONE);
  for (const deadline = new Deadline(platform, team.board, timeoutMs); seen < count; ) {
    const news = new Promise<unknown>((resolve) => {
      team.onNews = () => resolve(undefined);
      Promise.resolve(waitAsync()?.(i32, DONE, seen, SLICE_MS).value).then((outcome) => outcome && resolve(outcome));
    });
    await within(SLICE_MS, news);
    const done = Atomics.load(i32, DONE);
    if (team.pipe.drain() || done !== seen) deadline.renew();
    else if (team.loss || deadline.hasPassed()) return false;
    seen = done;
  }
  return true;
}
