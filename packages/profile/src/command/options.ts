import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { describeValue, SilvaError } from '../../../base/src/index.js';

export const HELP: string = `Usage: silva profile SCENE [options]

Runs a scene and reports each system's time, each thread's load and what would save the most.

A scene is a JavaScript or TypeScript module. It exports its systems, and by default a
function that fills the registry it is given.

Options:
  --workers LIST  Worker counts to run with, such as 0,1,3 (default: 0 and the cores less one)
  --frames N      Frames to record for each count (default: 200)
  --warmup N      Frames to run before recording (default: 100)
  --dt SECONDS    The time step (default: 1/60)
  --no-simd       Run every system as JavaScript
  --all-advice    Print all the advice, and not only what could save the most
  --json          Print JSON, and nothing else, to stdout
  --trace FILE    Write the last run as a trace for Perfetto or Chrome's DevTools
  --html FILE     Write the last run as a self-contained page
  -h, --help      Show this text
  -v, --version   Show the version

Example:
  silva profile scene.ts --workers 0,3 --html report.html
`;

/** What `silva profile` was asked to do. */
export interface Options {
  readonly scene: string;
  readonly workers: readonly number[];
  readonly frames: number;
  readonly warmup: number;
  readonly dt: number;
  readonly simd: boolean;
  readonly allAdvice: boolean;
  readonly json: boolean;
  readonly trace: string | undefined;
  readonly html: string | undefined;
}

const MAX_WORKERS = 256;
const VALUED = ['workers', 'frames', 'warmup', 'dt', 'trace', 'html'];
const SWITCHES = ['no-simd', 'all-advice', 'json', 'help', 'version'];

function misuse(message: string): SilvaError {
  return new SilvaError('INVALID_USAGE', `${message} See silva --help.`);
}

function wholeNumber(flag: string, text: string, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw misuse(`--${flag} takes a whole number ${range}, not ${describeValue(text)}.`);
}

function seconds(text: string): number {
  const [, amount, divisor = '1'] = /^([\d.]+)(?:\/([\d.]+))?$/.exec(text) ?? [];
  const value = Number(amount) / Number(divisor);
  if (Number.isFinite(value)) return value;
  throw misuse(`--dt takes seconds, such as 0.02 or 1/60, not ${describeValue(text)}.`);
}

/** Refuses now a file that could not be written after a long run, or that would replace another of the command's. */
function output(flag: string, path: string | undefined, others: readonly (string | undefined)[]): string | undefined {
  if (path === undefined) return undefined;
  const refusal = (why: string): SilvaError => misuse(`--${flag} cannot write ${path}: ${why}.`);
  if (others.some((other) => other !== undefined && resolve(other) === resolve(path)))
    throw refusal('it is the scene or the other output');
  if (existsSync(path) && statSync(path).isDirectory()) throw refusal('it is a folder');
  try {
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
  } catch {
    throw refusal('its folder is missing, or writing is not allowed');
  }
  return path;
}

/** Node's strict mode has messages of several lines, so the flags are checked here. */
function split(args: string[]): { flags: Map<string, string>; words: string[] } {
  const options = {
    ...Object.fromEntries(VALUED.map((name) => [name, { type: 'string' as const }])),
    help: { type: 'boolean', short: 'h' },
    version: { type: 'boolean', short: 'v' },
  } as const;
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const flags = new Map<string, string>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    if (VALUED.includes(name)) {
      if (!value || value.startsWith('--')) throw misuse(`${rawName} needs a value.`);
    } else if (!SWITCHES.includes(name)) throw misuse(`There is no option ${rawName}.`);
    else if (value !== undefined) throw misuse(`${rawName} takes no value.`);
    flags.set(name, value ?? '');
  }
  return { flags, words: positionals };
}

export function parseOptions(args: string[]): Options | 'help' | 'version' {
  const { flags, words } = split(args);
  const [command, scene, extra] = words;
  if (flags.has('help') || command === 'help') return 'help';
  if (flags.has('version')) return 'version';
  if (command === undefined) throw misuse('Name a command: silva profile SCENE.');
  if (command !== 'profile') throw misuse(`There is no command ${describeValue(command)}; the only one is profile.`);
  if (scene === undefined) throw misuse('Name a scene: silva profile SCENE.');
  if (extra !== undefined) throw misuse(`One scene at a time: ${describeValue(extra)} is one too many.`);
  const workers = flags.get('workers') ?? `0,${Math.min(availableParallelism() - 1, MAX_WORKERS)}`;
  return {
    scene,
    workers: [...new Set(workers.split(',').map((text) => wholeNumber('workers', text.trim(), 0, MAX_WORKERS)))],
    frames: wholeNumber('frames', flags.get('frames') ?? '200', 1),
    warmup: wholeNumber('warmup', flags.get('warmup') ?? '100', 0),
    dt: seconds(flags.get('dt') ?? '1/60'),
    simd: !flags.has('no-simd'),
    allAdvice: flags.has('all-advice'),
    json: flags.has('json'),
    trace: output('trace', flags.get('trace'), [scene]),
    html: output('html', flags.get('html'), [scene, flags.get('trace')]),
  };
}
