import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scopeOf } from '../../core/src/internal.ts';
import { listingOf } from '../../source/src/index.ts';
import { transform } from '../src/transform.ts';

export const recorded = (code, path = '/game/main.js') => transform(code, path)?.toString() ?? code;

/** Runs statements, which end in a `return`, with their records. */
export const evaluate = (code, path?) => new Function(recorded(code, path))();

/** The names in a function's scope, with their present values. A declared function's own name is left out. */
export function scope(fn, home?) {
  const uses = scopeOf(fn, home);
  if (!uses) return undefined;
  const values = uses();
  const names = [...listingOf(uses)].filter(([name]) => name !== fn.name);
  return Object.fromEntries(
    names.map(([name, { position, lazy }]) => [name, lazy ? values[position]() : values[position]]),
  );
}

/** A folder with these files, which lasts for one test. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'silva-plugin-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
