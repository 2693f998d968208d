import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { chart } from '../benchmarks/harness/chart.js';
import { dissenters, judge, medianRound } from '../benchmarks/harness/compare.js';
import { chosen, parseOptions } from '../benchmarks/harness/options.js';
import { caseTable, readingTable } from '../benchmarks/harness/table.js';

const environment = { runtime: 'Node 20', cpu: 'Chip', cores: 2, platform: 'linux x64' };
const took = (p50, more = {}) => ({ checksum: 7, p50, p99: p50 * 2, max: p50 * 3, ...more });
const record = (results, more = {}) => ({
  id: 'demo/case',
  items: 10,
  claims: [{ ours: 'silva', target: 2 }],
  results,
  ...more,
});

describe('checksums', () => {
  it('names the contenders that differ by more than the tolerance', () => {
    const results = { silva: { checksum: 1000 }, near: { checksum: 1000.5 }, far: { checksum: 1002 } };
    expect(dissenters({ results })).toEqual(['near', 'far']);
    expect(dissenters({ results, tolerance: 1e-3 })).toEqual(['far']);
  });

  it('holds the others to equality when one contender has a tolerance of its own', () => {
    const results = {
      peer: { checksum: 1000 },
      exact: { checksum: 1000.5 },
      f32: { checksum: 1000.5, tolerance: 1e-3 },
    };
    expect(dissenters({ results })).toEqual(['exact']);
  });

  it.each([NaN, undefined, null])('never takes %s for agreement', (checksum) => {
    expect(dissenters({ results: { silva: { checksum }, peer: { checksum } } })).toEqual(['silva', 'peer']);
  });

  it('keeps the median round, unless one round did other work', () => {
    expect(medianRound([took(9), took(1), took(4)])).toEqual(took(4));
    expect(medianRound([took(9, { checksum: 8 }), took(1), took(4)]).checksum).toBeNaN();
  });
});

describe('ratios', () => {
  it('are over the fastest peer that ran the same way', () => {
    const results = {
      silva: took(100),
      'silva f32': took(10),
      'bare wasm': took(20),
      batch: took(30, { aside: 'other calls' }),
      late: { absent: 'timed out', reason: 'no result after 1 s' },
      slow: took(900),
      quick: took(300),
    };
    expect(judge(record(results))).toEqual([{ ours: 'silva', versus: 'quick', target: 2, ratio: 3 }]);
  });

  it('are for one item where contenders differ in size', () => {
    const results = { silva: took(400, { items: 100 }), 'silva small': took(20) };
    expect(judge(record(results, { claims: [{ ours: 'silva', versus: 'silva small' }] }))[0].ratio).toBe(0.5);
  });

  it('are withheld when the work was unequal, or a side is missing', () => {
    expect(judge(record({ silva: took(1), peer: took(9, { checksum: 8 }) }))).toEqual([]);
    expect(judge(record({ silva: took(1) }))).toEqual([]);
  });

  it('are shown against their targets, with the slow frames of a game', () => {
    const table = caseTable(record({ silva: took(2e6, { frames: 400 }), peer: took(3e6) }));
    expect(table).toContain('400 frames: p50 2 ms, p99 4 ms, worst 6 ms');
    expect(table).toContain('silva is 1.5 times peer, target 2: MISSED');
    expect(readingTable({ id: 'size', values: { kB: { value: 21, atMost: 20 } } })).toContain('21, at most 20: MISSED');
  });
});

describe('the chart', () => {
  it('keeps names as text', () => {
    const name = '<b a="1">R&D</b>';
    const results = { [`silva ${name}`]: took(1), [name]: took(3) };
    const cases = [record(results, { id: `demo/${name}`, claims: [{ ours: `silva ${name}`, target: 2 }] })];
    const svg = chart({ environment: { ...environment, cpu: name }, cases });
    expect(svg).toContain('>&#60;b a=&#34;1&#34;&#62;R&#38;D&#60;/b&#62;</text>');
    expect(svg).not.toMatch(/<\/?b\b|&(?!#\d+;)/);
  });

  it.each([
    [400, 'met', 2],
    [150, 'short', Math.log2(1.5)],
    [25, 'behind', -2],
  ])('draws a peer of %d ns against our 100 as %s, to scale with the target', (peer, outcome, doublings) => {
    const svg = chart({ environment, cases: [record({ silva: took(100), peer: took(peer) })] });
    const last = (pattern) => [...svg.matchAll(pattern)].at(-1).slice(1);
    const [par] = last(/<line x1="([\d.]+)"[^>]*class="par"/g).map(Number);
    const [target] = last(/<line x1="([\d.]+)"[^>]*class="target"/g).map(Number);
    const [x, width, drawn] = last(/<rect x="([\d.]+)" y="[\d.]+" width="([\d.]+)"[^>]*class="(\w+)"/g);
    const tip = Number(x) + (doublings > 0 ? Number(width) : 0);
    expect(drawn).toBe(outcome);
    expect((tip - par) / (target - par)).toBeCloseTo(doublings, 1);
  });
});

describe('options', () => {
  it.each([
    '--baseline nowhere',
    '--baseline . --chromium',
    '--rounds 0',
    '--timeout soon',
    '--check --svg a.svg',
    '--chromium --node node',
  ])('refuses %s', (line) => {
    expect(() => parseOptions(line.split(' '))).toThrow(line.split(' ')[0]);
  });

  it('chooses by part of a name, or one case by all of it', () => {
    const entries = [{ id: 'ecs/add' }, { id: 'ecs/add_more' }, { id: 'ecs/move' }];
    expect(chosen(entries, ['add'])).toEqual(entries.slice(0, 2));
    expect(chosen(entries, ['ecs/add'])).toEqual(entries.slice(0, 1));
  });
});

const SUITE = `
import { CAN_GENERATE_CODE } from '../harness/platform.js';
const counting = (by) => async () => {
  let sum = 0;
  return { step() { sum += by; }, checksum: () => sum };
};
const strict = Object.assign(counting(CAN_GENERATE_CODE ? 9 : 1), { noCodeGeneration: true });
const using = (name) => async () => counting((await import('silva-ecs'))[name]())();
const versus = (name, peers) => ({
  name, items: 1, frames: { warmUp: 2, timed: 5 },
  contenders: { silva: counting(1), ...peers }, claims: [{ ours: 'silva', target: 1 }],
});
export const cases = [
  versus('equal', { peer: counting(1), strict }),
  versus('builds', { silva: using('same'), 'silva newer': using('newer'), peer: counting(1) }),
  versus('drifted', { silva: using('drifted') }),
  versus('unequal', { peer: counting(2) }),
  versus('unable', { peer: async () => ({ unsupported: 'too many entities' }) }),
  versus('stuck', { peer: () => { for (;;); } }),
  versus('broken', { peer: () => import('./missing.js') }),
];`;

describe('the command', () => {
  let folder = '';
  beforeAll(() => {
    const root = fileURLToPath(new URL('..', import.meta.url));
    folder = mkdtempSync(join(tmpdir(), 'silva-bench-'));
    for (const path of ['run.js', 'harness', 'peers/package-lock.json']) {
      cpSync(join(root, 'benchmarks', path), join(folder, path), { recursive: true });
    }
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
    mkdirSync(join(folder, 'demo'));
    writeFileSync(join(folder, 'demo/suite.js'), SUITE);
    const manifest = JSON.stringify({ name: 'silva-ecs', type: 'module', exports: './dist/index.js' });
    for (const [build, exported] of [
      ['.', 'newer = () => 1, drifted = () => 1'],
      ['before', 'drifted = () => 2'],
    ]) {
      mkdirSync(join(folder, build, 'dist'), { recursive: true });
      writeFileSync(join(folder, build, 'package.json'), manifest);
      writeFileSync(join(folder, build, 'dist/index.js'), `export const same = () => 1, ${exported};`);
    }
  });
  afterAll(() => rmSync(folder, { recursive: true }));
  const run = (line) => spawnSync(process.execPath, ['run.js', ...line.split(' ')], { cwd: folder, encoding: 'utf8' });
  const read = (name) => readFileSync(join(folder, name), 'utf8');

  it('makes the same table and chart again from its JSON', () => {
    const first = run('demo/equal --json saved.json --svg first.svg');
    const again = run('--from saved.json --svg again.svg');
    expect([first.status, again.status]).toEqual([0, 0]);
    expect(first.stdout).toMatch(/strict +\S+ ns an item +5 frames[\s\S]*=> silva is/);
    expect(again.stdout).toBe(first.stdout);
    expect(read('again.svg')).toBe(read('first.svg'));
  });

  it('joins saved runs, but not those of different machines', () => {
    const save = (name, results, cpu = 'Chip') => {
      const report = { environment: { ...environment, cpu }, cases: [record(results)], readings: [] };
      writeFileSync(join(folder, name), JSON.stringify(report));
    };
    save('ours.json', { silva: took(1) });
    save('theirs.json', { peer: took(5) });
    save('elsewhere.json', { peer: took(5) }, 'Other chip');
    expect(run('--from ours.json --from theirs.json').stdout).toContain('silva is 5 times peer');
    expect(run('--from ours.json --from elsewhere.json')).toMatchObject({ status: 1, stdout: '' });
  });

  it.each([
    ['demo/unequal', 1, 'checksum 6 DIFFERS'],
    ['demo/broken', 1, 'failed: demo broken peer exited with 1'],
    ['demo/unable', 0, 'unsupported: too many entities'],
    ['demo/stuck --only peer --timeout 1', 0, 'timed out: no result after 1 s'],
  ])('checks %s, exits with %d and shows "%s"', (line, status, shown) => {
    const result = run(`${line} --check`);
    expect(result.stdout).toContain(shown);
    expect(result.stdout).not.toContain('ns an item');
    expect(result.status).toBe(status);
  });

  it('times our contenders on another build, and excuses those that it cannot run', () => {
    const { stdout, status } = run('demo/builds --baseline before');
    expect(stdout).toMatch(/=> silva takes [\d.]+ of the baseline's \S+ ns/);
    expect(stdout).toMatch(/=> silva newer on the baseline, unsupported: .*not a function/);
    expect(stdout).not.toContain('=> peer');
    expect(status).toBe(0);
  });

  it('gives no ratio when the other build does other work', () => {
    const { stdout, status } = run('demo/drifted --baseline before');
    expect(stdout).toContain('=> silva on the baseline, checksum 6 DIFFERS');
    expect(stdout).not.toContain('takes');
    expect(status).toBe(0);
  });

  it('fails when the words choose nothing', () => {
    expect(run('misspelt')).toMatchObject({ status: 1, stderr: expect.stringContaining('No case matches') });
  });
});
