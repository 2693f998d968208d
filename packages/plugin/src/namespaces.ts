import { readFileSync, statSync } from 'node:fs';

// Other modules are read from disk, where they may still be TypeScript, so their links are found by pattern. Whatever the
// patterns miss is unknown, and for that the list has a form that works either way.

/** The file that a bundler would import. */
export type Resolve = (source: string, importer: string) => Promise<string | undefined>;

/** An export of another module, or with the name `*`, its namespace. */
interface Link {
  readonly source: string;
  readonly name: string;
}

interface Exports {
  readonly named: Map<string, Link | 'value'>;
  readonly stars: string[];
}

const COMMENT_OR_TEXT = /\/\/.*|\/\*[\s\S]*?\*\/|`(?:\\[\s\S]|[^\\`])*`|("(?:\\.|[^\\"\n])*"|'(?:\\.|[^\\'\n])*')/g;
const LINK =
  /\b(import|export)\b\s*(?:([\w$]+)\s*,?\s*)??(?:\*\s*(?:as\s+([\w$]+)\s*)?|\{([^{}]*)\}\s*)?(?:from\s*['"]([^'"]+)['"]|(?<=\}\s*))/g;
const DECLARATION = /\bexport\s+(?:(?:const\s+)?enum|const|let|var|(?:abstract\s+)?class|function)\s+([\w$]+)/g;

function scan(text: string): Exports {
  const code = text.replace(COMMENT_OR_TEXT, (_, quoted = ' ') => (/\b(im|ex)port\s/.test(quoted) ? '""' : quoted));
  const imports = new Map<string, Link>();
  const locals = new Map<string, string>();
  const exports: Exports = { named: new Map(), stars: [] };
  for (const [, keyword, first, namespace, list, source] of code.matchAll(LINK)) {
    if (first === 'type') continue;
    const links = keyword === 'import' ? imports : exports.named;
    if (first && source) links.set(first, { source, name: 'default' });
    if (namespace) links.set(namespace, { source, name: '*' });
    else if (keyword === 'export' && list === undefined) exports.stars.push(source);
    for (const specifier of list?.split(',') ?? []) {
      const [name, alias = name] = specifier.trim().split(/\s+as\s+/);
      if (source) links.set(alias, { source, name });
      else if (!first) locals.set(alias, name);
    }
  }
  for (const [alias, name] of locals) exports.named.set(alias, imports.get(name) ?? 'value');
  for (const [, name] of code.matchAll(DECLARATION)) exports.named.set(name, 'value');
  return exports;
}

const scanned = new Map<string, { readonly modified: number; readonly exports: Exports }>();

function exportsOf(path: string): Exports | undefined {
  try {
    const modified = statSync(path).mtimeMs;
    if (scanned.get(path)?.modified !== modified)
      scanned.set(path, { modified, exports: scan(readFileSync(path, 'utf8')) });
    return scanned.get(path)?.exports;
  } catch {
    return undefined;
  }
}

/** Where a link ends: at an ordinary value, or at the namespace that `source` has for `importer`. */
type End = 'value' | { readonly source: string; readonly importer: string } | undefined;

async function follow({ source, name }: Link, importer: string, resolve: Resolve, seen: Set<string>): Promise<End> {
  if (name === '*') return { source, importer };
  const path = await resolve(source, importer).catch(() => undefined);
  const exports = path && !seen.has(`${name} ${path}`) ? exportsOf(path) : undefined;
  if (!path || !exports) return undefined;
  seen.add(`${name} ${path}`);
  const found = exports.named.get(name);
  if (found) return found === 'value' ? found : follow(found, path, resolve, seen);
  for (const star of exports.stars) {
    const end = await follow({ source: star, name }, path, resolve, seen);
    if (end) return end;
  }
  return undefined;
}

/** How many of the `members` after an import are read from namespaces; `undefined` if there is no telling. */
export async function namespaceDepth(
  link: Link,
  members: readonly string[],
  importer: string,
  resolve: Resolve,
): Promise<number | undefined> {
  if (members.length === 0) return 0;
  const end = await follow(link, importer, resolve, new Set());
  if (typeof end !== 'object') return end && 0;
  const rest = await namespaceDepth({ source: end.source, name: members[0] }, members.slice(1), end.importer, resolve);
  if (rest === undefined && link.name === '*') return undefined;
  return 1 + (rest ?? 0);
}
