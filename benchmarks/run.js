import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { chart } from './harness/chart.js';
import { faults, isOurs, medianRound } from './harness/compare.js';
import { isolate, TimedOut } from './harness/isolate.js';
import { chosen, parseOptions, USAGE } from './harness/options.js';
import { emptyReport, loadReports, saveReport } from './harness/report.js';
import { caseTable, environmentLine, readingTable } from './harness/table.js';

const here = (path) => new URL(path, import.meta.url);
const absence = (error) => ({ absent: error instanceof TimedOut ? 'timed out' : 'failed', reason: error.message });

/** Every case and reading, each with its suite and id. A suite that no word can choose is not loaded. */
async function catalogue(words) {
  const mayHold = (suite) => (word) => !word.includes('/') || suite.endsWith(word.split('/')[0]);
  const entries = [];
  for (const suite of readdirSync(here('.')).filter((name) => existsSync(here(`${name}/suite.js`)))) {
    if (words.length > 0 && !words.some(mayHold(suite))) continue;
    const { cases = [], readings = [] } = await import(`./${suite}/suite.js`);
    entries.push(...[...cases, ...readings].map((entry) => ({ ...entry, suite, id: `${suite}/${entry.name}` })));
  }
  return entries;
}

async function runtimeFor({ chromium, node = process.execPath }) {
  if (!chromium)
    return {
      name: `Node ${String(execFileSync(node, ['--version']))
        .trim()
        .slice(1)}`,
      run: isolate,
    };
  const { chromiumVersion, isolateInChromium } = await import('./harness/chromium.js');
  return { name: await chromiumVersion(), run: isolateInChromium };
}

const contendersOf = (contenders, { only }) =>
  Object.keys(contenders).filter((name) => only.some((prefix) => name.startsWith(prefix)));

async function runCase({ suite, id, name, contenders, items, tolerance, claims }, run, options) {
  const buildsOf = (contender) => (options.baseline && isOurs(contender) ? [undefined, options.baseline] : [undefined]);
  const series = contendersOf(contenders, options).flatMap((contender) =>
    buildsOf(contender).map((baseline) => ({ contender, baseline, rounds: [] })),
  );
  // Rounds are interleaved, so that a slow spell of the machine falls on all contenders alike.
  for (let round = 0; round < options.rounds; round++) {
    for (const { contender, baseline, rounds } of series) {
      if (rounds.at(-1)?.absent) continue;
      const { noCodeGeneration, items, aside, tolerance } = contenders[contender];
      const result = await run([suite, name, contender], { ...options, noCodeGeneration, baseline }).catch(absence);
      rounds.push({ ...result, items, aside, tolerance });
    }
  }
  const results = {};
  for (const { contender, baseline, rounds } of series) {
    results[contender] = baseline ? { ...results[contender], baseline: medianRound(rounds) } : medianRound(rounds);
  }
  return { id, items, tolerance, rounds: options.rounds, claims, results };
}

async function measure(options) {
  const applies = ({ contenders, chromium }) =>
    contenders
      ? (chromium || !options.chromium) && contendersOf(contenders, options).length > 0
      : !options.check && !options.chromium;
  const entries = chosen(await catalogue(options.words), options.words).filter(applies);
  if (entries.length === 0) throw new Error('No case matches those words and options. See --help.');
  const runtime = await runtimeFor(options);
  const report = emptyReport(runtime.name);
  console.log(environmentLine(report.environment));
  for (const entry of entries) {
    if (entry.contenders) {
      report.cases.push(await runCase(entry, runtime.run, options));
      console.log(caseTable(report.cases.at(-1)));
    } else {
      const taken = isolate([entry.suite, entry.name], { node: options.node });
      report.readings.push({ id: entry.id, ...(await taken.then((values) => ({ values }), absence)) });
      console.log(readingTable(report.readings.at(-1)));
    }
    // A long run that is interrupted keeps what it has.
    if (options.json) saveReport(options.json, report);
  }
  return report;
}

function recall({ from, words, json, only }) {
  const { environment, ...saved } = loadReports(from);
  const narrowed = ({ results, ...record }) => ({
    ...record,
    results: Object.fromEntries(contendersOf(results, { only }).map((name) => [name, results[name]])),
  });
  const report = {
    environment,
    cases: chosen(saved.cases, words).map(narrowed),
    readings: chosen(saved.readings, words),
  };
  if (report.cases.length + report.readings.length === 0) throw new Error('No saved case matches those words.');
  console.log(
    [environmentLine(environment), ...report.cases.map(caseTable), ...report.readings.map(readingTable)].join('\n'),
  );
  if (json) saveReport(json, report);
  return report;
}

async function main(options) {
  if (options.help) return console.log(USAGE);
  const report = options.from ? recall(options) : await measure(options);
  for (const fault of faults(report)) {
    console.error(`FAILED ${fault}`);
    process.exitCode = 1;
  }
  if (options.svg) writeFileSync(options.svg, chart(report));
}

try {
  await main(parseOptions(process.argv.slice(2)));
} catch (error) {
  console.error(error.constructor === Error || error.code ? error.message : error);
  process.exitCode = 1;
}
