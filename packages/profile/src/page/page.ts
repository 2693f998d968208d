import { bytes, counted, OVERHEAD_NAMES, rate, time } from '../format.js';
import { OVERHEAD_COLOUR, Palette } from '../output/palette.js';
import type { RecordedFrame } from '../record/frame-log.js';
import type { Report } from '../report.js';
import { ratio, sum } from '../statistics.js';
import { adviceList } from './advice.js';
import { bars, history, timeline } from './charts.js';
import { html, type Markup } from './markup.js';
import { stageGraph } from './stages.js';
import { style } from './style.js';
import { systemTable } from './systems.js';

function card(size: '' | 'half', title: string, aside: string, body: Markup): Markup {
  return html`<section class="${size}"><h2>${title}<small>${aside}</small></h2>${body}</section>`;
}

function header({ frames, frameMs, threads, systems, memory }: Report, title: string): Markup {
  const figures = [
    ['Mean frame', time(frameMs.mean)],
    ['p50', time(frameMs.p50)],
    ['p99', time(frameMs.p99)],
    ['Max', time(frameMs.max)],
    ['Visits a second', rate(ratio(sum(systems.map(({ visits }) => visits)) * 1000, frameMs.mean * frames))],
    ['Memory', bytes(memory.total)],
  ];
  const scope = [counted(frames, 'frame'), counted(systems.length, 'system'), counted(threads.length, 'thread')];
  return html`<header><div><p class="brand">silva-ecs profile</p><h1>${title}</h1><p class="soft">${scope.join(' · ')}</p></div>
    <dl>${figures.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl></header>`;
}

function projectionChart({ projection }: Report): Markup {
  const chart = bars(
    projection.map(({ cores, frameMs, speedup }) => [
      `${cores} cores`,
      frameMs,
      `${time(frameMs)} · ${speedup.toFixed(1)}×`,
    ]),
    'repeating-linear-gradient(135deg, var(--accent) 0 4px, transparent 4px 6px)',
  );
  return html`${chart}<p class="note">The recorded ranges, replayed through the stages. Memory bandwidth is not modelled.</p>`;
}

function threadChart({ threads, overheadMs, frameMs }: Report): Markup {
  const loads = bars(
    threads.map(({ name, busyMs, idleMs }) => [
      name,
      ratio(busyMs, busyMs + idleMs),
      `${time(busyMs)} · ${time(idleMs)}`,
    ]),
    'var(--good)',
    1,
  );
  const overheads = bars(
    Object.entries(overheadMs).map(([kind, ms]) => [OVERHEAD_NAMES[kind as keyof typeof overheadMs], ms, time(ms)]),
    OVERHEAD_COLOUR,
    frameMs.mean,
  );
  return html`${loads}<br><h2>Overhead<small>a frame, on the main thread</small></h2>${overheads}`;
}

function memoryChart({ memory }: Report): Markup {
  const sizes: [string, number][] = [...Object.entries(memory.components), ['(entity table)', memory.entities]];
  return bars(
    sizes.sort(([, a], [, b]) => b - a).map(([name, size]) => [name, size, bytes(size)]),
    '#a78bfa',
  );
}

function sections(report: Report, frames: readonly RecordedFrame[]): Markup[] {
  if (report.frames === 0) return [html`<section>No frames have been recorded.</section>`];
  const colourOf = new Palette().assign(report.systems);
  const noFrame = html`<p class="soft">No frame was small enough to keep in detail.</p>`;
  return [
    html`<section>${frames.length > 0 ? timeline(frames, colourOf) : noFrame}</section>`,
    card('', 'Advice', 'by the time that it could save in a frame', adviceList(report)),
    card('', 'Systems', 'in running order, with their time in the mean frame', systemTable(report, colourOf)),
    card(
      '',
      'Stages',
      'in running order; the systems in one box can run together',
      stageGraph(report.systems, colourOf),
    ),
    card('half', 'Threads', 'busy · idle, a frame', threadChart(report)),
    card('half', 'Memory', 'by component', memoryChart(report)),
    card('half', 'Projection', 'not a measurement', projectionChart(report)),
    card('half', 'Frame times', '', frames.length > 0 ? history(frames) : noFrame),
  ];
}

/** The report as one page that runs no script and loads nothing. */
export function pageOf(report: Report, frames: readonly RecordedFrame[], title: string): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title} · silva-ecs profile</title>${style()}</head>
<body>${header(report, title)}<main>${sections(report, frames)}</main></body></html>
`.source;
}
