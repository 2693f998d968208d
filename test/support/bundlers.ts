import { dirname } from 'node:path';
import { build as esbuild } from 'esbuild';
import { build as vite } from 'vite';

/** Each returns the minified bundle of an entry file. */
export const bundlers = {
  async esbuild(entry) {
    const result = await esbuild({ entryPoints: [entry], bundle: true, minify: true, format: 'esm', write: false });
    return result.outputFiles[0].text;
  },
  async vite(entry) {
    const build = { write: false, modulePreload: false, rollupOptions: { input: entry } };
    return (await vite({ root: dirname(entry), configFile: false, logLevel: 'silent', build })).output[0].code;
  },
};
