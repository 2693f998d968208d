import { foldAdvice } from '../analyse/savings.js';
import {
  bytes,
  counted,
  NO_ADVICE,
  OVERHEAD_NAMES,
  percent,
  printable,
  saving,
  THROUGHPUT_HEADINGS,
  throughputOf,
  time,
} from '../format.js';
import type { Advice, Report } from '../report.js';
import { largest, ratio } from '../statistics.js';

/** How much of a report to print. */
export interface TableOptions {
  readonly brief: boolean;
  readonly allAdvice: boolean;
  /** What the reader writes to ask for `allAdvice`. */
  readonly allAdviceSwitch: string;
}

const HEADINGS = ['System', 'Back end', ...THROUGHPUT_HEADINGS, 'Threads', 'Time'];
const TEXT_COLUMNS = 2;
/** A longer name has a line to itself, so that it does not push every row off the screen. */
const NAME_WIDTH = 20;
const BAR_WIDTH = 10;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];
const LABEL_WIDTH = 12;
const SAVING_WIDTH = 17;
const LINE_WIDTH = 110;

function bar(share: number): string {
  const eighths = Math.round(share * BAR_WIDTH * 8);
  return '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

function aligned(rows: readonly string[][]): string[] {
  const widths = HEADINGS.map((_, column) => largest(rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < TEXT_COLUMNS ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join('  '));
}

function systemLines({ systems }: Report): string[] {
  const names = systems.map(({ name }) => printable(name));
  const rows = systems.map((system, n) => [
    names[n].length > NAME_WIDTH ? '' : names[n],
    system.backend,
    ...throughputOf(system, '-'),
    String(system.threads),
    time(system.ms),
  ]);
  const [head, ...body] = aligned([HEADINGS, ...rows]);
  const longest = largest(systems.map(({ ms }) => ms));
  const lines = body.flatMap((line, n) => [
    ...(names[n].length > NAME_WIDTH ? [names[n]] : []),
    `${line} ${bar(ratio(systems[n].ms, longest))}`.trimEnd(),
  ]);
  return [head, '-'.repeat(head.length + 1 + BAR_WIDTH), ...lines];
}

/** A label and its items, on as many lines as they need. */
function labelled(label: string, items: readonly string[], gap = '   ', labelWidth = LABEL_WIDTH): string[] {
  const lines: string[] = [];
  for (const item of items.map(printable)) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + gap.length + item.length <= LINE_WIDTH) lines[last] += gap + item;
    else lines.push((last < 0 ? label : '').padEnd(labelWidth) + item);
  }
  return lines;
}

function adviceLines(report: Report, { allAdvice, allAdviceSwitch }: TableOptions): string[] {
  if (report.advice.length === 0) return [];
  const { shown, folded } = allAdvice ? { shown: report.advice, folded: [] } : foldAdvice(report);
  const linesOf = ({ ms, message }: Advice): string[] =>
    labelled(`  ${saving(ms)}`, message.split(' '), ' ', SAVING_WIDTH);
  return [
    '',
    'Advice, by the time that it could save in a frame',
    ...(shown.length > 0 ? shown.flatMap(linesOf) : [`  ${NO_ADVICE}`]),
    ...(folded.length > 0 ? [`  ${allAdviceSwitch} shows ${counted(folded.length, 'lesser note')}.`] : []),
  ];
}

function details({ overheadMs, threads, memory, projection }: Report): string[] {
  const overheads = Object.entries(OVERHEAD_NAMES).map(
    ([kind, name]) => `${name} ${time(overheadMs[kind as keyof typeof overheadMs])}`,
  );
  const loads = threads.map(
    ({ name, busyMs, idleMs }) =>
      `${name}: ${time(busyMs)} busy (${percent(ratio(busyMs, busyMs + idleMs))}), ${time(idleMs)} idle`,
  );
  const sizes = Object.entries(memory.components)
    .sort(([, a], [, b]) => b - a)
    .map(([name, size]) => `${name} ${bytes(size)}`);
  const projected = projection.map(({ cores, frameMs }) => `${cores} cores ${time(frameMs)}`);
  return [
    ...labelled('Overhead', overheads),
    ...labelled('Threads', loads),
    ...labelled('Memory', [`${bytes(memory.total)} in all`, ...sizes]),
    ...labelled('Projection', projected.length > 0 ? [...projected, '(a replay, not a measurement)'] : []),
  ];
}

export function tableOf(report: Report, options: TableOptions): string {
  const { frames, frameMs } = report;
  if (frames === 0) return 'No frames have been recorded. Call registry.update() while the profiler is attached.';
  const times = (['p50', 'p99', 'max', 'mean'] as const).map((key) => `${key} ${time(frameMs[key])}`);
  return [
    ...systemLines(report),
    '',
    ...labelled('Frame', [...times, `over ${counted(frames, 'frame')}`]),
    ...(options.brief ? [] : [...details(report), ...adviceLines(report, options)]),
  ].join('\n');
}
