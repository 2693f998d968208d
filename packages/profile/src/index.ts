export { mountOverlay, type Overlay } from './overlay/overlay.js';
export { Profiler } from './profiler.js';
export type { Advice, Projection, Report, SystemReport, ThreadReport } from './report.js';
