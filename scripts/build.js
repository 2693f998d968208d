import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { bundle } from './bundle.js';
import { root } from './entries.js';

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));

rmSync(`${root}dist`, { recursive: true, force: true });
await bundle();
execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '--emitDeclarationOnly', '--outDir', 'dist/types'], {
  cwd: root,
  stdio: 'inherit',
});
