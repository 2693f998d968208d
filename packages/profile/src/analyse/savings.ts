import type { Advice, Report, SystemReport, ThreadReport } from '../report.js';
import { ratio, sum } from '../statistics.js';

// Each saving is an upper estimate, in milliseconds of the average frame, on the threads that were recorded.

/** About the most that cache misses add to a visit when the entity lies apart from the one before. */
const SCATTERED_VISIT_MS = 0.0001;
/** A kernel's vector has four rows, of which at least one matches. */
const LEAST_VECTOR_USE = 0.25;

const SHOWN_ADVICE = 3;
const WORTHWHILE_SHARE = 0.02;
const WORTHWHILE_MS = 0.02;

/** Packing fills a kernel's vectors and spares cache misses. It does not shorten the function's own work. */
export function savedByPacking({ ms, density, backend, visits }: SystemReport, frames: number): number {
  const emptyLanesMs = backend === 'simd' ? ms * (1 - Math.max(density, LEAST_VECTOR_USE)) : 0;
  return Math.min(ms * (1 - density), emptyLanesMs + ratio(visits, frames) * SCATTERED_VISIT_MS);
}

/** Splitting gains only what idle threads could take over. */
export function savedBySplitting({ ms }: SystemReport, threads: readonly ThreadReport[]): number {
  return Math.min(ms - ms / threads.length, sum(threads.map(({ idleMs }) => idleMs)) / threads.length);
}

/** Running two systems together helps only where one leaves threads idle, so two that are split gain nothing. */
export function savedByOverlapping(first: SystemReport, second: SystemReport, threads: number): number {
  if (threads === 1 || (first.placement === second.placement && first.placement !== 'single')) return 0;
  const [a, b] = [first, second].map(({ placement, cpuMs }) => (placement === 'split' ? cpuMs / threads : cpuMs));
  return Math.max(0, a + b - Math.max(a, b, (first.cpuMs + second.cpuMs) / threads));
}

/** The few pieces of advice that are worth reading first, and the rest. */
export function foldAdvice({ advice, frameMs }: Report): { shown: Advice[]; folded: Advice[] } {
  const leastMs = Math.max(WORTHWHILE_MS, frameMs.mean * WORTHWHILE_SHARE);
  const shown = advice.filter(({ ms }) => ms >= leastMs).slice(0, SHOWN_ADVICE);
  return { shown, folded: advice.slice(shown.length) };
}
