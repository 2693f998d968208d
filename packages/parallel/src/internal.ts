export { systemsIn } from './catalog.js';
export { MAX_RANGES_PER_THREAD, RANGE_MS, WAKE_MS } from './waves.js';
