import { OVERHEAD_NAMES } from '../format.js';
import { durationOf, type RecordedFrame } from '../record/frame-log.js';
import { groupBy } from '../statistics.js';
import { type ColourOf, OVERHEAD_COLOUR, WAIT_COLOUR } from './palette.js';

/** Ranges narrower than this share of a frame cannot be told apart, so neighbours are drawn as one. */
const FINEST = 0.003;

/** A block of a timeline. `from` and `to` are shares of the frame. */
export interface Block {
  readonly label: string;
  readonly colour: string;
  readonly from: number;
  to: number;
}

/** The blocks of each thread, in order of time. */
export function lanesOf(frame: RecordedFrame, colourOf: ColourOf): Block[][] {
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

function byDuration(frames: readonly RecordedFrame[]): RecordedFrame[] {
  return [...frames].sort((a, b) => durationOf(a) - durationOf(b));
}

/** The median frame. On a fast display most updates have no fixed step, so those are passed over if any has one. */
export function typicalFrame(frames: readonly RecordedFrame[]): RecordedFrame {
  const stepped = frames.filter(({ runs }) => runs[0]?.record.scheduled.phase === 'fixed');
  const sorted = byDuration(stepped.length > 0 ? stepped : frames);
  return sorted[(sorted.length - 1) >> 1];
}

export function slowestFrame(frames: readonly RecordedFrame[]): RecordedFrame {
  return byDuration(frames)[frames.length - 1];
}
