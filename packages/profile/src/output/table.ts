import { bytes, count, counted, digits, OVERHEAD_NAMES, percent, printable, rate, time } from '../format.js';
import type { Report, SystemReport } from '../report.js';
import { largest, ratio } from '../statistics.js';

const HEADINGS = ['System', 'Back end', 'Entities', 'ns/entity', 'Entities/s', 'Bytes/s', 'Density', 'Threads', 'Time'];
const TEXT_COLUMNS = 2;
const LABEL_WIDTH = 12;
const LINE_WIDTH = 110;

function rowOf(system: SystemReport): string[] {
  const rates = [
    count(system.entities),
    digits(system.nsPerEntity),
    rate(system.entitiesPerSecond),
    bytes(system.bytesPerSecond),
    percent(system.density),
  ];
  const shown = system.visits > 0 ? rates : rates.map(() => '-');
  return [printable(system.name), system.backend, ...shown, String(system.threads), time(system.ms)];
}

function aligned(rows: readonly string[][]): string[] {
  const widths = HEADINGS.map((_, column) => largest(rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < TEXT_COLUMNS ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  const [head, ...body] = rows.map((row) => row.map(pad).join('  '));
  return [head, '-'.repeat(head.length), ...body];
}

/** A label and its items, on as many lines as they need. */
function labelled(label: string, items: readonly string[]): string[] {
  const lines: string[] = [];
  for (const item of items.map(printable)) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + item.length < LINE_WIDTH) lines[last] += `   ${item}`;
    else lines.push((last < 0 ? label : '').padEnd(LABEL_WIDTH) + item);
  }
  return lines;
}

function details({ overheadMs, threads, memory, projection, advice }: Report): string[] {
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
    ...(advice.length > 0 ? ['', 'Advice'] : []),
    ...advice.map(({ message }) => `- ${printable(message)}`),
  ];
}

export function tableOf(report: Report, brief: boolean): string {
  const { frames, frameMs, systems } = report;
  if (frames === 0) return 'No frames have been recorded. Call registry.update() while the profiler is attached.';
  const times = (['p50', 'p99', 'max'] as const).map((key) => `${key} ${time(frameMs[key])}`);
  return [
    ...aligned([HEADINGS, ...systems.map(rowOf)]),
    '',
    ...labelled('Frame', [...times, `over ${counted(frames, 'frame')}`]),
    ...(brief ? [] : details(report)),
  ].join('\n');
}
