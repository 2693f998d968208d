import { dissenters, judge, leavesBaseline, perItem } from './compare.js';

export const figure = (value) => (typeof value === 'number' ? String(Number(value.toPrecision(3))) : String(value));
const verdict = (met) => (met ? 'met' : 'MISSED');

function describe(record, name) {
  const { absent, reason, aside, checksum, p50, p99, max, frames } = record.results[name];
  if (absent) return `${absent}: ${reason}`;
  const parts = [];
  if (p50 !== undefined) {
    const steps = frames
      ? `${frames} frames: p50 ${figure(p50 / 1e6)} ms, p99 ${figure(p99 / 1e6)} ms, worst ${figure(max / 1e6)} ms`
      : `step p50 / p99 / max: ${[p50, p99, max].map((ns) => figure(ns / 1e3)).join(' / ')} us`;
    parts.push(`${figure(perItem(record, name)).padStart(8)} ns an item`, steps);
  }
  if (dissenters(record).includes(name)) parts.push(`checksum ${checksum} DIFFERS`);
  else if (p50 === undefined) parts.push(`checksum ${checksum}`);
  if (aside) parts.push(`(not ranked: ${aside})`);
  return parts.join('   ');
}

function againstBaseline(record, name) {
  const { baseline, p50, items = record.items } = record.results[name];
  if (baseline.absent) return `on the baseline, ${baseline.absent}: ${baseline.reason}`;
  if (leavesBaseline(record, name)) return `on the baseline, checksum ${baseline.checksum} DIFFERS`;
  if (p50 === undefined) return `on the baseline, checksum ${baseline.checksum}`;
  return `takes ${figure(p50 / baseline.p50)} of the baseline's ${figure(baseline.p50 / items)} ns an item`;
}

export function caseTable(record) {
  const names = Object.keys(record.results);
  const width = Math.max(...names.map((name) => name.length));
  const verdicts = judge(record).map(({ ours, versus, ratio, target }) => {
    const outcome = target === undefined ? '' : `, target ${figure(target)}: ${verdict(ratio >= target)}`;
    return `  => ${ours} is ${figure(ratio)} times ${versus}${outcome}`;
  });
  const rows = names.map((name) => `  ${name.padEnd(width)}  ${describe(record, name)}`);
  const baselines = names
    .filter((name) => record.results[name].baseline)
    .map((name) => `  => ${name} ${againstBaseline(record, name)}`);
  return [record.id, ...rows, ...verdicts, ...baselines].join('\n');
}

export function readingTable({ id, values, absent, reason }) {
  if (absent) return `${id}\n  ${absent}: ${reason}`;
  const show = (reading) =>
    reading?.atMost === undefined
      ? figure(reading)
      : `${figure(reading.value)}, at most ${reading.atMost}: ${verdict(reading.value <= reading.atMost)}`;
  return [id, ...Object.entries(values).map(([name, reading]) => `  ${name}: ${show(reading)}`)].join('\n');
}

export const environmentLine = ({ runtime, cpu, cores, platform }) => `${runtime}, ${cpu}, ${cores} cores, ${platform}`;
