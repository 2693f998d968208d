import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const TABLES = /^var nonASCIIidentifier(?:Start)?Chars = ".*";$/gm;

/**
 * An esbuild plugin that builds acorn in with tables that stay ASCII. acorn makes regular expressions from two strings of
 * escapes, which webpack's minifier writes as raw characters. A page with no charset misreads those, and the bundle then
 * throws as it loads. With the backslashes doubled, the regular expression reads the escapes, and means the same.
 */
export const asciiAcorn = {
  name: 'ascii-acorn',
  setup(build) {
    build.onLoad({ filter: /[\\/]acorn\.mjs$/ }, ({ path }) => {
      const source = readFileSync(path, 'utf8');
      if (source.match(TABLES)?.length !== 2) throw new Error("acorn's tables of characters were not found.");
      const licence = readFileSync(join(dirname(path), '../LICENSE'), 'utf8');
      const code = source.replace(TABLES, (table) => table.replaceAll('\\', '\\\\'));
      return { contents: `/*! acorn: ${licence}*/\n${code}` };
    });
  },
};
