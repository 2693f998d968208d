import { checkOption, checkOptions, SilvaError } from '../../base/src/index.js';
import { rollupPlugin, webpackPlugin } from './hosts/bundlers.js';
import { esbuildPlugin } from './hosts/esbuild.js';
import { vitePlugin } from './hosts/vite.js';

/** What each form of the plugin takes. */
export interface PluginOptions {
  /** Files to leave alone, matched against the whole path, with forward slashes. */
  readonly exclude?: RegExp;
}

/** Checks the options of one form of the plugin, which takes `exclude` and the `others`. */
function excludeOf(form: string, options: PluginOptions = {}, ...others: string[]): RegExp | undefined {
  if (options instanceof RegExp) {
    throw new SilvaError('INVALID_ARGUMENT', `silva.${form}() takes options. Pass { exclude: ${options} }.`);
  }
  const { exclude } = checkOptions(`silva.${form}()`, options, ['exclude', ...others]);
  if (exclude === undefined || exclude instanceof RegExp) return exclude;
  throw new SilvaError('INVALID_ARGUMENT', 'The option exclude takes a regular expression, such as /react-dom/.');
}

function isOn(name: string, value = true): boolean {
  return checkOption(`The option ${name}`, value, typeof value === 'boolean', 'true or false');
}

/** Records the outer variables that functions name, so that systems which use them can be compiled. */
const silva: {
  /** For Vite's dev server and build, and for Vitest. */
  vite(
    options?: PluginOptions & {
      /** Whether the dev and preview servers send the headers that workers need. The default is `true`. */
      readonly isolate?: boolean;
      /** Whether the dev server swaps edited systems into the running game. The default is `true`. */
      readonly hot?: boolean;
    },
  ): { name: string };
  /** For esbuild. List it after any plugin that loads scripts. */
  esbuild(options?: PluginOptions): { name: string; setup(build: unknown): void };
  /** For Rollup. It runs after the plugin that strips types, wherever it is listed. */
  rollup(options?: PluginOptions): { name: string };
  /** For webpack 5. */
  webpack(options?: PluginOptions): { apply(compiler: unknown): void };
} = {
  vite: (options) =>
    vitePlugin(
      excludeOf('vite', options, 'isolate', 'hot'),
      isOn('isolate', options?.isolate),
      isOn('hot', options?.hot),
    ),
  esbuild: (options) => esbuildPlugin(excludeOf('esbuild', options)),
  rollup: (options) => rollupPlugin(excludeOf('rollup', options)),
  webpack: (options) => webpackPlugin(excludeOf('webpack', options)),
};

export { silva as default };
