import { existsSync, readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { dissenters, judge, medianRound } from './harness/compare.js';
import { isolate } from './harness/isolate.js';
import { caseTable, readingTable } from './harness/table.js';

const USAGE = `Usage: node benchmarks/run.js [WORD...] [options]

Runs the cases whose suite/name contains one of the words; with none, all of them.

  --only A,B     only contenders whose name starts with one of these
  --rounds N     processes for each contender; the median is kept (default 1)
  --node PATH    another Node to run the contenders in`;

const { values: options, positionals: words } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '1' },
    node: { type: 'string' },
    help: { type: 'boolean' },
  },
});
if (options.help) {
  console.log(USAGE);
  process.exit();
}

const wanted = (id) => words.length === 0 || words.some((word) => id.includes(word));
const here = (path) => new URL(path, import.meta.url);

async function runCase(suite, benchmark) {
  const id = `${suite}/${benchmark.name}`;
  const prefixes = options.only.split(',');
  const names = Object.keys(benchmark.contenders).filter((name) => prefixes.some((prefix) => name.startsWith(prefix)));
  if (!wanted(id) || names.length === 0) return;
  const rounds = names.map(() => []);
  // Rounds are interleaved, so that a slow spell of the machine falls on all contenders alike.
  for (let round = 0; round < Number(options.rounds); round++) {
    for (const [n, name] of names.entries()) rounds[n].push(await isolate([suite, benchmark.name, name], options.node));
  }
  const results = Object.fromEntries(names.map((name, n) => [name, medianRound(rounds[n])]));
  console.log(caseTable({ id, items: benchmark.items, results, claims: judge(benchmark, results) }));
  for (const name of dissenters(benchmark, results)) {
    console.error(
      `  CHECKSUM: ${name} has ${results[name].checksum}, but ${names[0]} has ${results[names[0]].checksum}`,
    );
    process.exitCode = 1;
  }
}

for (const suite of readdirSync(here('.')).filter((name) => existsSync(here(`${name}/suite.js`)))) {
  const { cases = [], readings = [] } = await import(`./${suite}/suite.js`);
  for (const benchmark of cases) await runCase(suite, benchmark);
  for (const { name } of readings) {
    const id = `${suite}/${name}`;
    if (wanted(id)) console.log(readingTable({ id, values: await isolate([suite, name], options.node) }));
  }
}
