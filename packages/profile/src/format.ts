import type { Overhead } from '../../core/src/internal.js';
import type { SystemReport } from './report.js';

export const OVERHEAD_NAMES: Readonly<Record<Overhead, string>> = {
  pack: 'packing',
  match: 'matching',
  index: 'building indexes',
  commands: 'commands',
  wait: 'waiting',
};

export const NO_ADVICE: string = 'Nothing was found that would save much.';

export const THROUGHPUT_HEADINGS: readonly string[] = ['Entities', 'ns/entity', 'Entities/s', 'Bytes/s', 'Density'];

/** Three significant digits, with no exponent. */
export function digits(value: number): string {
  if (value === 0) return '0';
  return value.toFixed(value >= 99.95 ? 0 : value >= 9.995 ? 1 : value >= 0.9995 ? 2 : 3);
}

function scaled(value: number, units: readonly string[]): string {
  return value >= 999.5 && units.length > 1 ? scaled(value / 1000, units.slice(1)) : `${digits(value)}${units[0]}`;
}

export function time(ms: number): string {
  return scaled(ms * 1000, [' µs', ' ms', ' s']);
}

export function rate(perSecond: number): string {
  return scaled(perSecond, ['', ' k', ' M', ' G']);
}

export function bytes(amount: number): string {
  return amount < 999.5 ? `${Math.round(amount)} B` : scaled(amount / 1000, [' kB', ' MB', ' GB']);
}

export function count(amount: number): string {
  return Math.round(amount).toLocaleString('en');
}

export function counted(amount: number, noun: string): string {
  return `${count(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

export function percent(fraction: number): string {
  return `${(fraction * 100).toFixed(fraction > 0 && fraction < 0.01 ? 1 : 0)}%`;
}

/** A piece of advice's time at stake. */
export function saving(ms: number): string {
  return ms > 0 ? `up to ${time(ms)}` : 'no saving';
}

/** The cells under `THROUGHPUT_HEADINGS`. Each is `blank` for a system that visited no entity. */
export function throughputOf(system: SystemReport, blank: string): string[] {
  const cells = [
    system.entities < 1 ? '<1' : count(system.entities),
    digits(system.nsPerEntity),
    rate(system.entitiesPerSecond),
    bytes(system.bytesPerSecond),
    percent(system.density),
  ];
  return system.visits > 0 ? cells : cells.map(() => blank);
}

export function threadName(thread: number): string {
  return thread === 0 ? 'main' : `worker ${thread}`;
}

/** Spells out the characters that would move a terminal's cursor, colour it or reverse the text. */
export function printable(text: string): string {
  const spell = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, spell);
}
