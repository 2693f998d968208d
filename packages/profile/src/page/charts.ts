import { count, threadName, time } from '../format.js';
import { type ColourOf, OVERHEAD_COLOUR } from '../output/palette.js';
import { type Block, lanesOf, slowestFrame, typicalFrame } from '../output/timeline.js';
import { durationOf, type RecordedFrame } from '../record/frame-log.js';
import { groupBy, largest, ratio, sum } from '../statistics.js';
import { html, type Markup } from './markup.js';

const HISTORY_POINTS = 300;
/** The share of a frame from which a stretch has room for its name. */
const CAPTIONED = 0.04;
/** The share of a frame from which a system is in the legend. A lighter one is a hairline. */
const VISIBLE = 0.01;
const TICKS = [0, 0.25, 0.5, 0.75, 1];

export function dot(colour: string): Markup {
  return html`<i class="dot" style="background:${colour}"></i>`;
}

export function bar(share: number, colour: string): Markup {
  return html`<div class="bar"><i style="width:${share * 100}%;background:${colour}"></i></div>`;
}

/** Labelled bars. The longest fills the width, unless `full` says what would. */
export function bars(rows: readonly [label: string, value: number, text: string][], colour: string, full = 0): Markup {
  const most = full || largest(rows.map(([, value]) => value));
  const cells = rows.map(
    ([label, value, text]) =>
      html`<span title="${label}">${label}</span>${bar(ratio(value, most), colour)}<span>${text}</span>`,
  );
  return html`<div class="bars">${cells}</div>`;
}

/** Names the long stretches of a lane, so that nobody need match colours to find what took the time. */
function captions(blocks: readonly Block[]): Markup[] {
  const stretches: Block[] = [];
  for (const block of blocks) {
    const last = stretches.at(-1);
    if (last?.label === block.label && block.from - last.to < CAPTIONED / 4) last.to = block.to;
    else stretches.push({ ...block });
  }
  return stretches
    .filter(({ from, to }) => to - from >= CAPTIONED)
    .map(({ label, from, to }) => html`<b style="left:${from * 100}%;max-width:${(to - from) * 100}%">${label}</b>`);
}

function lanes(frame: RecordedFrame, colourOf: ColourOf): Markup {
  const ms = durationOf(frame);
  const block = ({ label, colour, from, to }: Block): Markup =>
    html`<i style="left:${from * 100}%;width:${(to - from) * 100}%;background:${colour}" title="${label}: ${time((to - from) * ms)}"></i>`;
  const rows = lanesOf(frame, colourOf).map(
    (blocks, thread) =>
      html`<span>${threadName(thread)}</span><div class="lane">${blocks.map(block)}${captions(blocks)}</div>`,
  );
  const ticks = TICKS.map((share) => html`<span>${time(share * ms)}</span>`);
  return html`<div class="lanes">${rows}<span></span><div class="axis">${ticks}</div></div>`;
}

function visibleSystems(frame: RecordedFrame): string[] {
  return [...groupBy(frame.runs, ({ record }) => record.scheduled.name)]
    .filter(([, runs]) => sum(runs.flatMap(({ ranges }) => ranges.map(durationOf))) >= durationOf(frame) * VISIBLE)
    .map(([name]) => name);
}

/** Three frames, thread by thread. Radio buttons choose between them, so the page needs no script. */
export function timeline(frames: readonly RecordedFrame[], colourOf: ColourOf): Markup {
  const shown = { Typical: typicalFrame(frames), Slowest: slowestFrame(frames), Latest: frames[frames.length - 1] };
  const tabs = Object.entries(shown).map(
    ([name, frame], n) => html`<input type="radio" name="frame" id="${name}" ${n === 0 ? 'checked' : ''}><label
      for="${name}" title="Frame ${count(frame.number)}">${name} · ${time(durationOf(frame))}</label>${lanes(frame, colourOf)}`,
  );
  const names = new Set(Object.values(shown).flatMap(visibleSystems));
  const legend = [...names].map((name) => html`<span>${dot(colourOf(name))}${name}</span>`);
  return html`<div class="tabs"><h2>Timeline<small>one frame, range by range</small></h2>${tabs}</div>
    <div class="legend">${legend}<span class="soft">${dot(OVERHEAD_COLOUR)}overhead</span></div>`;
}

/** Frame time over the frames. A point that stands for several shows the slowest, so that no spike is lost. */
export function history(frames: readonly RecordedFrame[]): Markup {
  const step = Math.ceil(frames.length / HISTORY_POINTS);
  const times = Array.from({ length: Math.ceil(frames.length / step) }, (_, n) =>
    largest(frames.slice(n * step, (n + 1) * step).map(durationOf)),
  );
  const top = largest(times);
  const steps = times.map((ms) => html`V${100 - ratio(ms, top) * 98}h1`);
  return html`<svg class="history" viewBox="0 0 ${times.length} 100" preserveAspectRatio="none" role="img"
    aria-label="Frame times"><path d="M0 102${steps}V102"/></svg>
    <p class="note">The latest ${count(frames.length)}, from 0 to ${time(top)}.</p>`;
}
