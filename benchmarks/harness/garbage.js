import { GCProfiler, getHeapStatistics } from 'node:v8';

const WARM_UP_STEPS = 6000;
const WARM_UP_MS = 2000;
const MOST_STEPS = 320;
const SAMPLE_MS = 400;

/** Bytes that `count` steps allocate: the heap's growth, plus whatever was collected meanwhile. */
function allocated(step, count) {
  globalThis.gc();
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  for (let n = 0; n < count; n++) step();
  let bytes = getHeapStatistics().used_heap_size - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return bytes;
}

/** Bytes that a warm `step` allocates on this thread's JavaScript heap, less those of the measuring itself. */
export function garbagePerStep(step) {
  const start = performance.now();
  let steps = 0;
  for (; steps < WARM_UP_STEPS && performance.now() - start < WARM_UP_MS; steps++) step();
  const count = Math.min(MOST_STEPS, Math.ceil((SAMPLE_MS * steps) / (performance.now() - start)));
  const [, median] = [1, 2, 3].map(() => allocated(step, count) - allocated(step, 0)).sort((a, b) => a - b);
  return Math.max(0, median / count);
}
