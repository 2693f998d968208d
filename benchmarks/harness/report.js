// A report is { environment, cases, readings }. compare.js describes a case's record.

import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { judge } from './compare.js';
import { environmentLine } from './table.js';

function peerVersions() {
  const { packages } = JSON.parse(readFileSync(new URL('../peers/package-lock.json', import.meta.url), 'utf8'));
  const names = Object.keys(packages[''].dependencies);
  return Object.fromEntries(names.map((name) => [name, packages[`node_modules/${name}`].version]));
}

export function emptyReport(runtime) {
  const environment = {
    runtime,
    cpu: cpus()[0]?.model.trim() ?? 'unknown processor',
    cores: availableParallelism(),
    platform: `${process.platform} ${process.arch}`,
    date: new Date().toISOString().slice(0, 10),
    peers: peerVersions(),
  };
  return { environment, cases: [], readings: [] };
}

/** `ratios` is for other readers of the file; the table and the chart work them out again. */
export function saveReport(path, report) {
  const cases = report.cases.map((record) => ({ ...record, ratios: judge(record) }));
  writeFileSync(path, `${JSON.stringify({ ...report, cases }, null, 2)}\n`);
}

function loadReport(path) {
  try {
    const report = JSON.parse(readFileSync(path, 'utf8'));
    if (report.environment && Array.isArray(report.cases) && Array.isArray(report.readings)) return report;
    throw new Error('it was not written by --json');
  } catch (cause) {
    throw new Error(`Cannot read the report ${path}: ${cause.message}`, { cause });
  }
}

/** Joins saved reports. Where two hold the same contender or reading, the later one counts. */
export function loadReports(paths) {
  const reports = paths.map(loadReport);
  const environments = new Set(reports.map(({ environment }) => environmentLine(environment)));
  if (environments.size > 1) throw new Error(`Cannot join reports from ${[...environments].join(' and from ')}.`);
  const cases = new Map();
  for (const record of reports.flatMap((report) => report.cases)) {
    cases.set(record.id, { ...record, results: { ...cases.get(record.id)?.results, ...record.results } });
  }
  const readings = new Map(reports.flatMap((report) => report.readings).map((reading) => [reading.id, reading]));
  return { environment: reports.at(-1).environment, cases: [...cases.values()], readings: [...readings.values()] };
}
