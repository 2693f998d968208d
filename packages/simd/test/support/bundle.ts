import { fileURLToPath } from 'node:url';
import { type BuildOptions, build } from 'esbuild';

export const FIXTURES = fileURLToPath(new URL('../fixtures/', import.meta.url));

/** Bundles a program that lies among the fixtures, with the built package, as a user's esbuild would. */
export async function bundleProgram(contents: string, options: BuildOptions = {}): Promise<string> {
  const stdin = { contents, resolveDir: FIXTURES };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    format: 'esm',
    logLevel: 'error',
    ...options,
    write: false,
  });
  return outputFiles[0].text;
}
