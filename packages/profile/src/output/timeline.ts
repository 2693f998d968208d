import { OVERHEAD_NAMES } from '../format.js';
import { durationOf, type RecordedFrame } from '../record/frame-log.js';
import { groupBy } from '../statistics.js';

const SYSTEM_COLOURS = ['#38bdf8', '#a78bfa', '#34d399', '#fbbf24', '#f472b6', '#fb923c', '#818cf8', '#a3e635'];
export const OVERHEAD_COLOUR: string = '#64748b';
const WAIT_COLOUR = '#64748b55';
/** Ranges narrower than this share of a frame cannot be told apart, so neighbours are drawn as one. */
const FINEST = 0.003;

/** A block of a timeline. `from` and `to` are shares of the frame. */
export interface Block {
  readonly label: string;
  readonly colour: string;
  readonly from: number;
  to: number;
}

/** Gives each name a colour by its position in `names`. */
export function palette(names: readonly string[]): (name: string) => string {
  const colours = new Map(names.map((name, n) => [name, SYSTEM_COLOURS[n % SYSTEM_COLOURS.length]]));
  return (name) => colours.get(name) ?? OVERHEAD_COLOUR;
}

/** The blocks of each thread, in order of time. */
export function lanesOf(frame: RecordedFrame, colourOf: (name: string) => string): Block[][] {
  const spans = [
    ...frame.overheads.map((span) => ({
      ...span,
      label: OVERHEAD_NAMES[span.kind],
      colour: span.kind === 'wait' ? WAIT_COLOUR : OVERHEAD_COLOUR,
    })),
    ...frame.runs.flatMap(({ record: { scheduled }, ranges }) =>
      ranges.map((span) => ({ ...span, label: scheduled.name, colour: colourOf(scheduled.name) })),
    ),
  ].sort((a, b) => a.start - b.start);
  const byThread = groupBy(spans, (span) => span.thread);
  const share = (time: number): number => (time - frame.start) / (durationOf(frame) || 1);
  return Array.from({ length: frame.threads }, (_, thread) => {
    const blocks: Block[] = [];
    for (const { label, colour, start, end } of byThread.get(thread) ?? []) {
      const last = blocks.at(-1);
      const joins = last?.label === label && last.to - last.from < FINEST && share(start) - last.to < FINEST;
      if (joins) last.to = share(end);
      else blocks.push({ label, colour, from: share(start), to: share(end) });
    }
    return blocks;
  });
}

/** The frame that `fraction` of the frames are no slower than. There must be one. */
export function frameAt(frames: readonly RecordedFrame[], fraction: number): RecordedFrame {
  return [...frames].sort((a, b) => durationOf(a) - durationOf(b))[Math.ceil(frames.length * fraction) - 1];
}
