export { WAKE_MS } from './plan/batch-plan.js';
export { MAX_RANGES_PER_THREAD, RANGE_MS } from './plan/ranges.js';
export { systemsIn } from './systems/export-table.js';
