export { mountOverlay, type Overlay } from './output/overlay.js';
export { Profiler } from './profiler.js';
export type { Advice, Projection, Report, SystemReport, ThreadReport } from './report.js';
