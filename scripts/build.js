import { rmSync } from 'node:fs';
import { bundle } from './bundle.js';
import { root } from './entries.js';
import { buildTypes } from './types.js';

rmSync(`${root}dist`, { recursive: true, force: true });
await bundle();
buildTypes(root);
