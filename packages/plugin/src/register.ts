import Module from 'node:module';
import { type Loaded, transformFile, transformLoaded } from './hosts/node.js';

type Load = (url: string, context: object, next: (url: string, context: object) => Loaded) => Loaded;
type Compile = (this: unknown, code: string, path: string, ...others: unknown[]) => unknown;

/**
 * Whether hooks on this thread get along with CommonJS and with hooks on another. tsx changes over at the same versions,
 * which matters because hooks of the other kind would come before it, and see TypeScript.
 */
function hasSoundHooks(): boolean {
  const version = process.versions.node;
  const first = { 22: '22.22.3', 23: '24', 24: '24.11.1' }[Number.parseInt(version, 10)] ?? '25.1.0';
  return version.localeCompare(first, 'en', { numeric: true }) >= 0;
}

function install(): void {
  const { registerHooks } = Module as { registerHooks?: (hooks: { load: Load }) => void };
  if (registerHooks && hasSoundHooks()) {
    registerHooks({ load: (url, context, next) => transformLoaded(url, next(url, context)) });
  } else {
    Module.register('./plugin-hooks.js', import.meta.url);
  }
  // Not every CommonJS module passes through the hooks. One that has is recognised, and left as it is.
  const prototype = Module.prototype as unknown as { _compile: Compile };
  const compile = prototype._compile;
  prototype._compile = function (code, path, ...others) {
    return compile.call(this, transformFile(code, path) ?? code, path, ...others);
  };
}

const INSTALLED = Symbol.for('silva-ecs.register');
if (!Reflect.has(Module, INSTALLED)) {
  Reflect.defineProperty(Module, INSTALLED, { value: true });
  install();
}
