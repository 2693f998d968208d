import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { findProgram } from '../../../../test/support/programs.ts';
import { cpuQuota } from '../../src/platform/cpu-quota.ts';
import { fixture } from '../support.ts';

const cwd = fileURLToPath(fixture(''));
const WORKS = { x: 1, backend: 'simd' };
const SERVED = "new URL('host-served.js', 'file://' + process.cwd() + '/')";

/** Runs `script` in a new process, and returns the JSON that it prints. */
async function printed(script: string, { flags = [], env = {}, gigabytes = 0 } = {}) {
  const node = [process.execPath, ...flags, '-e', `(async () => { ${script} })()`];
  const limited = ['sh', '-c', `ulimit -c 0; ulimit -v ${gigabytes * 2 ** 20}; exec "$@"`, 'sh', ...node];
  const [file, ...args] = gigabytes ? limited : node;
  const { stdout } = await promisify(execFile)(file, args, { cwd, env: { ...process.env, ...env }, timeout: 50_000 });
  return JSON.parse(stdout);
}

const report = (options = '') => `await (await import('./host-program.js')).report({ ${options} });`;
const withThreads = "const { Worker } = await import('node:worker_threads');";

describe('the default count', () => {
  const onHost = (threads: number, quota: string) => `
    require('node:os').availableParallelism = () => ${threads};
    process.constrainedMemory = () => 0;
    const fs = require('node:fs'), { readFileSync } = fs;
    const files = { '/proc/self/cgroup': '0::/', '/sys/fs/cgroup/cpu.max': '${quota} 100000' };
    fs.readFileSync = (path, ...rest) => files[path] ?? readFileSync(path, ...rest);
    require('node:module').syncBuiltinESMExports();`;

  it('is capped on a machine of 384 threads', async () => {
    expect(await printed(onHost(384, 'max') + report())).toMatchObject({ ...WORKS, size: 15 });
  });

  it("follows a container's quota and its memory", async () => {
    expect(await printed(onHost(64, '350000') + report())).toMatchObject({ ...WORKS, size: 2 });
    const small = 'process.constrainedMemory = () => 2 ** 26;';
    expect(await printed(onHost(64, 'max') + small + report())).toMatchObject({ ...WORKS, size: 1 });
  });

  it.each([
    ['no control groups', '', {}, Infinity],
    ['no quota', '0::/a', { 'a/cpu.max': 'max 100000\n' }, Infinity],
    ["an ancestor's quota", '0::/a/b', { 'a/b/cpu.max': '800000 100000\n', 'a/cpu.max': '150000 100000\n' }, 1.5],
    [
      'version 1',
      '3:cpuset:/\n2:cpu,cpuacct:/x',
      { 'cpu/cpu.cfs_quota_us': '20\n', 'cpu/cpu.cfs_period_us': '10\n' },
      2,
    ],
    ['version 1 with no quota', '1:cpu:/', { 'cpu/cpu.cfs_quota_us': '-1', 'cpu/cpu.cfs_period_us': '10' }, Infinity],
  ])('reads %s', (_, groups, files, expected) => {
    const read = (path) => (path === '/proc/self/cgroup' ? groups : (files[path.replace('/sys/fs/cgroup/', '')] ?? ''));
    expect(cpuQuota(read)).toBe(expected);
  });
});

describe.runIf(process.platform === 'linux')('address space', () => {
  // Node 24 does this by itself under a limit.
  const flags = ['--disable-wasm-trap-handler'];

  it('is not taken by the gigabyte for a work queue', async () => {
    expect((await printed(report('workers: 1'))).poolMiB).toBeLessThan(2048);
  });

  it.each([3, 4, 5.25, 8])('of %s GB holds a heap and a pool, of fewer workers if need be', async (gigabytes) => {
    const result = await printed(report('workers: 8'), { flags, gigabytes });
    expect(result).toMatchObject(WORKS);
    expect(result.size).toBeGreaterThan(2);
  });

  it("is not overdrawn by a program's own workers", async () => {
    const script = withThreads + report(`workers: 8, createWorker: () => new Worker(${SERVED})`);
    const result = await printed(script, { flags, gigabytes: 3 });
    expect(result).toMatchObject(WORKS);
    expect(result.size).toBeGreaterThan(0);
  });

  it('is named when it is why there is no WebAssembly memory', async () => {
    const refuse = 'WebAssembly.Memory = function () { throw new RangeError(); };';
    const result = await printed(refuse + report('workers: 1'), { gigabytes: 3 });
    expect(result).toMatchObject({ x: 1, size: 0, reason: expect.stringContaining('ulimit -v') });
  });

  it('comes back from dropped registries, and runs out with an error', async () => {
    const script = `
      const { Registry } = await import('silva-ecs');
      for (let n = 0; n < 60; n++) new Registry().createMany(500_000);
      const kept = [];
      try {
        for (;;) kept.push(new Registry());
      } catch ({ code, message }) {
        console.log(JSON.stringify({ code, message, many: kept.length > 30 }));
      }`;
    const result = await printed(script, { flags, gigabytes: 3 });
    expect(result).toEqual({ code: 'OUT_OF_MEMORY', message: expect.stringContaining('ulimit -v'), many: true });
  });
});

describe('--input-type', () => {
  const env = { NODE_OPTIONS: '--input-type=module' };
  const preload = `data:text/javascript,globalThis.preloaded=true`;
  const module = `'data:text/javascript,if (!globalThis.preloaded) throw new Error("not preloaded")'`;

  it.each([
    ['NODE_OPTIONS', { env, flags: ['--import', preload] }],
    ['the command line', { flags: ['--input-type=module', '--import', preload] }],
  ])('in %s lets workers start, with the other flags', async (_, options) => {
    expect(await printed(report(`workers: 1, module: ${module}`), options)).toMatchObject({ ...WORKS, size: 1 });
  });

  it("is named when it stops a program's own worker", async () => {
    const script = withThreads + report(`workers: 1, createWorker: () => new Worker(${SERVED})`);
    await expect(printed(script, { env })).rejects.toThrow(/passes that flag on to workers/);
  });
});

it('blames --jitless, and not the number of registries', async () => {
  const { x, reason, obstacles } = await printed(report('workers: 1'), { flags: ['--jitless'] });
  expect(x).toBe(1);
  for (const text of [reason, JSON.stringify(obstacles)]) {
    expect(text).toContain('--jitless');
    expect(text).not.toContain('registries');
  }
});

it('runs on an engine with no growable buffers', async () => {
  const script = `delete SharedArrayBuffer.prototype.grow; ${report('workers: 1')}`;
  expect(await printed(script)).toMatchObject({ ...WORKS, size: 1 });
});

describe("serve from Node's entry, in a Web Worker", () => {
  it('answers through the global scope', async () => {
    const scope = `Object.assign(globalThis, {
      WorkerGlobalScope: class {}, addEventListener() {}, postMessage: (data) => console.log(JSON.stringify(data)) });`;
    expect(await printed(`${scope} await import('./host-served.js');`)).toBe('silva-ecs:listening');
  });

  const deno = findProgram('DENO_PATH', 'deno').path;
  it.runIf(deno)('works on Deno', async () => {
    const script = report(`workers: 1, createWorker: () => new Worker(${SERVED}, { type: 'module' })`);
    const { stdout } = await promisify(execFile)(deno, ['eval', script], { cwd, timeout: 50_000 });
    expect(JSON.parse(stdout)).toMatchObject({ ...WORKS, size: 1 });
  });
});
