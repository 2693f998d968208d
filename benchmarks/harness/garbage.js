const WARM_UP_STEPS = 6000;
const WARM_UP_MS = 4000;
const STEPS = 320;

/** Bytes that a warm `step` allocates on this thread's JavaScript heap, less those of the measuring itself. */
export function garbagePerStep(step) {
  const allocated = (count) => {
    globalThis.gc();
    const before = process.memoryUsage().heapUsed;
    for (let n = 0; n < count; n++) step();
    return process.memoryUsage().heapUsed - before;
  };
  const deadline = performance.now() + WARM_UP_MS;
  for (let n = 0; n < WARM_UP_STEPS && performance.now() < deadline; n++) step();
  const [, median] = [1, 2, 3].map(() => allocated(STEPS) - allocated(0)).sort((a, b) => a - b);
  return Math.max(0, median / STEPS);
}
