import { bytes, count, counted, digits, OVERHEAD_NAMES, percent, rate, time } from '../format.js';
import { OVERHEAD_COLOUR, palette } from '../output/timeline.js';
import type { RecordedFrame } from '../record/frame-log.js';
import type { Advice, Report, SystemReport } from '../report.js';
import { largest, ratio, sum } from '../statistics.js';
import { bar, bars, dot, history, timeline } from './charts.js';
import { html, type Markup } from './markup.js';
import { stageGraph } from './stage-graph.js';
import { style } from './style.js';

const COLUMNS = [
  'System',
  'Back end',
  'Throughput',
  'Entities/s',
  'ns/entity',
  'Bytes/s',
  'Entities',
  'Density',
  'Threads',
  'Time',
];

const ADVICE_TAGS: Readonly<Record<Advice['kind'], string>> = {
  javascript: 'JavaScript',
  'unused-write': 'Unused write',
  sparse: 'Sparse',
  'one-thread': 'One thread',
  commands: 'Commands',
  conflict: 'Conflict',
};

function card(size: '' | 'third' | 'most', title: string, aside: string, body: Markup): Markup {
  return html`<section class="${size}"><h2>${title}<small>${aside}</small></h2>${body}</section>`;
}

function header({ frames, frameMs, threads, systems, memory }: Report, title: string): Markup {
  const figures = [
    ['Frame p50', time(frameMs.p50)],
    ['p99', time(frameMs.p99)],
    ['Max', time(frameMs.max)],
    ['Visits a second', rate(ratio(sum(systems.map(({ visits }) => visits)) * 1000, frameMs.mean * frames))],
    ['Memory', bytes(memory.total)],
  ];
  const scope = [counted(frames, 'frame'), counted(systems.length, 'system'), counted(threads.length, 'thread')];
  return html`<header><div><p class="brand">silva-ecs profile</p><h1>${title}</h1><p class="soft">${scope.join(' · ')}</p></div>
    <dl>${figures.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl></header>`;
}

function throughput(systems: readonly SystemReport[], colourOf: (name: string) => string): Markup {
  const fastest = largest(systems.map(({ entitiesPerSecond }) => entitiesPerSecond));
  const rows = systems.map((system) => {
    const { name, backend, reason, entitiesPerSecond, visits } = system;
    const rates = [
      rate(entitiesPerSecond),
      digits(system.nsPerEntity),
      bytes(system.bytesPerSecond),
      count(system.entities),
      percent(system.density),
    ];
    const cells = [...rates.map((text) => (visits > 0 ? text : '–')), count(system.threads), time(system.ms)];
    return html`<tr><td title="${name}">${dot(colourOf(name))}${name}</td>
      <td><span class="tag ${backend}" title="${reason}">${backend}</span></td>
      <td>${visits > 0 ? bar(ratio(entitiesPerSecond, fastest), colourOf(name)) : ''}</td>
      ${cells.map((text) => html`<td>${text}</td>`)}</tr>`;
  });
  return html`<table><tr>${COLUMNS.map((name) => html`<th>${name}</th>`)}</tr>${rows}</table>`;
}

function adviceList(advice: readonly Advice[]): Markup {
  if (advice.length === 0) return html`<p class="soft">Nothing stands out.</p>`;
  const items = advice.map(
    ({ kind, message }) =>
      html`<span class="tag ${kind === 'conflict' ? '' : 'act'}">${ADVICE_TAGS[kind]}</span><p>${message}</p>`,
  );
  return html`<div class="advice">${items}</div>`;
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
  const colourOf = palette(report.systems.map(({ name }) => name));
  const noFrame = html`<p class="soft">No frame was small enough to keep in detail.</p>`;
  return [
    html`<section>${frames.length > 0 ? timeline(frames, colourOf) : noFrame}</section>`,
    card('', 'Systems', 'in running order', throughput(report.systems, colourOf)),
    card('', 'Stages', 'systems in one column can run together', stageGraph(report.systems, colourOf)),
    card('most', 'Advice', '', adviceList(report.advice)),
    card('third', 'Projection', 'not a measurement', projectionChart(report)),
    card('third', 'Threads', 'busy · idle, a frame', threadChart(report)),
    card('third', 'Memory', 'by component', memoryChart(report)),
    card('third', 'Frame times', '', frames.length > 0 ? history(frames) : noFrame),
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
