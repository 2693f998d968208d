import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import { isDependency, isWanted } from '../files.js';
import { hasSourceMap, withInlineMap } from '../source-map.js';
import { transform } from '../transform.js';

/** What Node's `load` hooks return. */
export interface Loaded {
  readonly format?: string | null;
  readonly source?: string | ArrayBuffer | NodeJS.TypedArray | null;
}

const exclude = process.env.SILVA_EXCLUDE ? new RegExp(process.env.SILVA_EXCLUDE) : undefined;

type StripTypes = (code: string, options: { mode: string; sourceMap: boolean; sourceUrl?: string }) => string;

/** Does what Node would do next with TypeScript. Where that fails, Node is left to report it. */
function stripTypes(code: string, url: string): string | undefined {
  const { stripTypeScriptTypes } = Module as { stripTypeScriptTypes?: StripTypes };
  const transforms = (process.features as { typescript?: unknown }).typescript === 'transform';
  const { emitWarning } = process;
  // The call warns that it is experimental, which the user, who did not make it, can do nothing about.
  process.emitWarning = () => {};
  try {
    const options = transforms ? { mode: 'transform', sourceUrl: url } : { mode: 'strip' };
    return stripTypeScriptTypes?.(code, { ...options, sourceMap: transforms });
  } catch {
    return undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** The text for Node to run in place of a file's. */
export function transformFile(code: string, path: string): string | undefined {
  const edits = isWanted(path, exclude) ? transform(code, path) : undefined;
  if (!edits) return undefined;
  // A map of a large library takes as long to make as its records, and would correct only columns.
  return isDependency(path) && !hasSourceMap(code) ? edits.toString() : withInlineMap(edits, path);
}

export function transformLoaded(url: string, loaded: Loaded): Loaded {
  const [, format, typed] = /^(module|commonjs)(-typescript)?$/.exec(loaded.format ?? '') ?? [];
  if (!format || !loaded.source || !url.startsWith('file:')) return loaded;
  const text = typeof loaded.source === 'string' ? loaded.source : new TextDecoder().decode(loaded.source);
  const code = typed ? stripTypes(text, url) : text;
  const source = code && transformFile(code, fileURLToPath(url));
  return source ? { ...loaded, format, source } : loaded;
}
