import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Declarations } from './declarations.js';
import { manifest, root } from './entries.js';

export const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');

/** Writes the public declarations, and no others, into `dist/types` of a folder. Returns each entry's exports. */
export function buildTypes(folder) {
  const outDir = join(folder, 'dist/types');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--noCheck', '--outDir', outDir], {
    cwd: root,
    stdio: 'inherit',
  });
  const declarations = new Declarations();
  const entries = Object.entries(manifest.exports)
    .filter(([, target]) => target.types)
    .map(([path, { types }]) => [manifest.name + path.slice(1), declarations.addEntry(join(folder, types))]);
  const files = [...declarations.files.values()].filter(
    (file) => file.isEntry || file.statements.some((each) => each.isReached),
  );
  rmSync(outDir, { recursive: true });
  for (const { path, text } of files) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  return { entries, files };
}
