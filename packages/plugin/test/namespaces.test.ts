import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { transformForBundler } from '../src/transform.ts';
import { folderWith } from './support.ts';

const FILES = {
  'vec.ts': 'export function add(): void {}\nexport const limits = { low: 0 };',
  'minified.js': 'import*as a from"./vec.ts";const b={};export{a as vec,b as settings};',
  'star.ts': `// export * as settings from './vec.ts';
    const text = "export * as settings from './vec.ts'";
    export type { Shape } from './vec.ts';
    export * from './star.ts';
    export * from './minified.js';
    export * as all from './minified.js';`,
  'common.cjs': 'exports.vec = {};',
};

describe('the list for a member of an import', () => {
  it.each([
    ['a namespace', "* as v from './vec.ts'", 'v.add()', 'v.add'],
    ['a namespace that is also used whole', "* as v from './vec.ts'", 'v.add(v)', 'v.add, v'],
    ['an object in a namespace', "* as v from './vec.ts'", 'v.limits.low', 'v.limits'],
    ['an object', "{ limits } from './vec.ts'", 'limits.low', 'limits'],
    ['an exported namespace', "{ vec as v } from './minified.js'", 'v.add()', 'v.add'],
    ['a namespace behind a barrel', "{ vec } from './star.ts'", 'vec.limits.low', 'vec.limits'],
    ['an object behind a barrel', "{ settings } from './star.ts'", 'settings.speed', 'settings'],
    ['nested namespaces', "* as s from './star.ts'", 's.all.vec.add()', 's.all.vec.add'],
    ['what cannot be told', "{ vec } from './common.cjs'", 'vec.add()', 'vec, () => vec.add'],
    ['a missing module', "{ vec } from './missing.js'", 'vec.add()', 'vec, () => vec.add'],
  ])('%s', async (_, imported, used, list) => {
    const path = join(folderWith(FILES), 'main.js');
    const resolve = async (source, importer) => join(dirname(importer), source);
    const edits = await transformForBundler(`import ${imported}; export const f = () => ${used};`, path, resolve);
    expect(/, \(\) => \[(.*)\], "f"/.exec(edits.toString())[1]).toBe(list);
  });
});
