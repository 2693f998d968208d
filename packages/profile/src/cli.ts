#!/usr/bin/env node
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { SilvaError } from '../../base/src/index.js';
import { checkProjection, type Measurement, measure, type ProjectionCheck } from './command/measure.js';
import { HELP, type Options, parseOptions } from './command/options.js';
import { clearProgress } from './command/progress.js';
import { loadScene, messageOf } from './command/scene.js';
import { counted, percent, printable, time } from './format.js';
import { tableOf } from './output/table.js';

const EXIT = { failed: 1, misused: 2, SIGINT: 130, SIGTERM: 143 };

const writeOut = process.stdout.write.bind(process.stdout);
const print = (text: string): Promise<unknown> => new Promise((written) => writeOut(text, written));

function describeCheck({ threads, projectedMs, measuredMs, error }: ProjectionCheck): string {
  const verdict = `an error of ${error < 0 ? '-' : '+'}${percent(Math.abs(error))}`;
  return `Projection check: ${threads} threads were projected at ${time(projectedMs)} and took ${time(measuredMs)}, ${verdict}.\n`;
}

async function profile(options: Options): Promise<void> {
  // Whatever the scene prints, on any thread, passes through here.
  if (options.json) process.stdout.write = process.stderr.write.bind(process.stderr);
  const scene = await loadScene(options.scene);
  const measurements: Measurement[] = [];
  for (const count of options.workers) {
    const measurement = await measure(scene, count, options);
    measurements.push(measurement);
    const heading = `${printable(options.scene)}, ${counted(measurement.workers, 'worker')}`;
    const layout = { brief: false, allAdvice: options.allAdvice, allAdviceSwitch: '--all-advice' };
    if (!options.json) await print(`${heading}\n\n${tableOf(measurement.report, layout)}\n\n`);
  }
  const { profiler, page } = measurements[measurements.length - 1];
  if (options.trace !== undefined) writeFileSync(options.trace, profiler.trace());
  if (options.html !== undefined) writeFileSync(options.html, page as string);

  const projectionChecks = checkProjection(measurements);
  const runs = measurements.map(({ workers, report }) => ({ workers, ...report }));
  if (options.json) await print(`${JSON.stringify({ scene: options.scene, runs, projectionChecks }, null, 2)}\n`);
  else await print(projectionChecks.map(describeCheck).join(''));
  for (const file of [options.trace, options.html]) if (file) process.stderr.write(`Wrote ${printable(file)}\n`);
}

function complain(thrown: unknown): void {
  clearProgress();
  process.stderr.write(`silva: ${printable(messageOf(thrown).replace(/\s*\n\s*/g, ' '))}\n`);
  process.exitCode = thrown instanceof SilvaError && thrown.code === 'INVALID_USAGE' ? EXIT.misused : EXIT.failed;
}

/** Exits once all is written, whatever timers the scene has left. */
function finish(): void {
  process.stderr.write('', () => process.exit());
}

async function main(): Promise<void> {
  const options = parseOptions(process.argv.slice(2));
  if (options === 'help') await print(HELP);
  else if (options === 'version') await print(`${createRequire(import.meta.url)('silva-ecs/package.json').version}\n`);
  else await profile(options);
}

for (const signal of ['SIGINT', 'SIGTERM'] as const) {
  process.once(signal, () => {
    clearProgress();
    process.exit(EXIT[signal]);
  });
}
// A reader such as `head` may leave early. The files are still wanted.
process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || complain(error));
process.on('uncaughtException', (error) => {
  complain(error);
  finish();
});
process.once('beforeExit', () => complain('The scene awaits something that never happens.'));
main().catch(complain).then(finish);
