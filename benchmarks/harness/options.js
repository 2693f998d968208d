import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';

export const USAGE = `Usage: node benchmarks/run.js [WORD...] [options]

Runs the cases and readings whose suite/name contains one of the words; with none, all of them.
A word that is a whole suite/name chooses that one alone.

  --only A,B     only contenders whose name starts with one of these
  --rounds N     processes for each contender; the median is kept (default 1)
  --timeout S    seconds that a contender's process may take (default 90)
  --check        compare checksums only: no timing and no readings
  --node PATH    another Node to run the contenders in
  --baseline DIR also run our contenders on the built package in DIR, and show our time over its time
  --chromium     the iteration cases, in headless Chromium
  --json FILE    save the results
  --svg FILE     draw each ratio that has a target
  --from FILE    take the results from a saved file and run nothing; repeat it to join files`;

const TEXT = { type: 'string' };
const FLAG = { type: 'boolean' };

function builtPackage(folder) {
  const manifest = resolve(folder, 'package.json');
  const isPackage = existsSync(manifest) && JSON.parse(readFileSync(manifest, 'utf8')).name === 'silva-ecs';
  if (isPackage && existsSync(resolve(folder, 'dist'))) return resolve(folder);
  throw new Error(`--baseline takes a folder with silva-ecs's package.json and its built dist, not "${folder}".`);
}

export function parseOptions(args) {
  const { values, positionals: words } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      only: { ...TEXT, default: '' },
      rounds: { ...TEXT, default: '1' },
      timeout: { ...TEXT, default: '90' },
      check: FLAG,
      node: TEXT,
      baseline: TEXT,
      chromium: FLAG,
      json: TEXT,
      svg: TEXT,
      from: { ...TEXT, multiple: true },
      help: FLAG,
    },
  });
  const count = (name) => {
    if (/^[1-9]\d{0,5}$/.test(values[name])) return Number(values[name]);
    throw new Error(`--${name} takes a whole number from 1 to 999999, not "${values[name]}".`);
  };
  for (const pair of [
    'chromium node',
    'check svg',
    'from check',
    'from chromium',
    'from node',
    'baseline chromium',
    'baseline from',
  ]) {
    const [one, other] = pair.split(' ');
    if (values[one] && values[other]) throw new Error(`--${one} and --${other} do not go together.`);
  }
  const baseline = values.baseline === undefined ? undefined : builtPackage(values.baseline);
  return {
    ...values,
    baseline,
    words,
    only: values.only.split(','),
    rounds: count('rounds'),
    seconds: count('timeout'),
  };
}

/** Those of `entries` whose `id` the words choose. */
export function chosen(entries, words) {
  const isWhole = (word) => entries.some(({ id }) => id === word);
  const matches = (id, word) => (isWhole(word) ? id === word : id.includes(word));
  return entries.filter(({ id }) => words.length === 0 || words.some((word) => matches(id, word)));
}
