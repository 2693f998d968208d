import { Worker } from 'node:worker_threads';
import { Registry, read } from 'silva-ecs';
import { startWorkers } from 'silva-ecs/parallel';
import { beforeEach, onTestFinished, vi } from 'vitest';
import { Counter, Flags } from './fixtures/systems.js';

export const ROWS = 2000;
export const fixture = (name) => new URL(`./fixtures/${name}`, import.meta.url);
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The systems of `systems.js` read each thread's own variables on purpose, and a pool warns of that. */
export function ignoreScopeWarnings() {
  const { warn } = console;
  beforeEach(() => {
    const spy = vi.spyOn(console, 'warn').mockImplementation((message) => {
      if (!`${message}`.includes('its own copy of an outer variable')) warn(message);
    });
    return () => spy.mockRestore();
  });
}

/** A registry of counters, with the systems. */
export function counters(systems, options?) {
  const registry = new Registry(options);
  registry.createMany(ROWS, Counter);
  for (const system of systems) registry.addSystem(system);
  return registry;
}

/** Starts a pool that ends with the test. */
export async function poolFor(registry, options = {}) {
  const source = 'createWorker' in options ? {} : { module: fixture('systems.js') };
  const pool = await startWorkers(registry, { workers: 1, ...source, ...options });
  onTestFinished(() => pool.stop());
  return pool;
}

/** A `createWorker` that keeps the set of its workers that have not exited. */
export function trackedWorkers(workerData = {}) {
  const living = new Set<Worker>();
  const createWorker = () => {
    const worker = new Worker(fixture('served.js'), { workerData });
    living.add(worker);
    return worker.on('exit', () => living.delete(worker));
  };
  return { living, createWorker };
}

/** The distinct values of one field of the counters. */
export const valuesOf = (registry, field) =>
  [...new Set([...registry.view(read(Counter))].map(([, counter]) => counter[field]))].sort();

/** Lets `Count` run on the main thread with no worker in it. */
export function excuseWorkers(registry) {
  registry.singleton(Flags).raised[0] = 1;
}

/** Both ways to run a frame, each as a function that returns a promise. */
export const METHODS = [
  ['update', async (registry) => registry.update()],
  ['updateAsync', (registry) => registry.updateAsync()],
];
