import { readFileSync } from 'node:fs';
import { SourceMap as MapReader, type SourceMapPayload, type SourceMapping } from 'node:module';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import type MagicString from 'magic-string';
import { SourceMap, type SourceMapSegment } from 'magic-string';

const COMMENT = /^\/\/[#@] sourceMappingURL=(\S+)\s*$/gm;

export const hasSourceMap = (code: string): boolean => code.includes('sourceMappingURL=');

/** The map that a module's comment names, with sources that do not depend on where the map lies. */
function earlierMap(code: string, path: string): SourceMapPayload | undefined {
  const address = [...code.matchAll(COMMENT)].at(-1)?.[1];
  if (!address) return undefined;
  try {
    const inline = /^data:.*?;base64,/.exec(address);
    if (inline) return JSON.parse(Buffer.from(address.slice(inline[0].length), 'base64').toString());
    const url = new URL(address, pathToFileURL(path));
    const map: SourceMapPayload = JSON.parse(readFileSync(url, 'utf8'));
    const root = map.sourceRoot ? map.sourceRoot.replace(/\/?$/, '/') : '';
    return { ...map, sourceRoot: '', sources: map.sources.map((source) => new URL(root + source, url).href) };
  } catch {
    return undefined;
  }
}

/** Leads the edits' own map on through an earlier one, to the first source. */
function compose(edits: MagicString, earlier: SourceMapPayload): SourceMap {
  const reader = new MapReader(earlier);
  const positions = new Map(earlier.sources.map((source, position) => [source, position]));
  const mappings = edits.generateDecodedMap({ hires: 'boundary' }).mappings.map((segments) =>
    segments.flatMap(([column, , line = 0, from = 0]): SourceMapSegment[] => {
      const entry = reader.findEntry(line, from) as Partial<SourceMapping>;
      const source = entry.generatedLine === line ? positions.get(entry.originalSource ?? '') : undefined;
      return source === undefined ? [] : [[column, source, entry.originalLine ?? 0, entry.originalColumn ?? 0]];
    }),
  );
  const { sources, sourcesContent, sourceRoot } = earlier;
  return Object.assign(new SourceMap({ sources, sourcesContent, names: [], mappings }), { sourceRoot });
}

/** The edited module with its source map in a comment, for hosts that take only text. */
export function withInlineMap(edits: MagicString, path: string): string {
  const earlier = earlierMap(edits.original, path);
  const map = earlier?.sources
    ? compose(edits, earlier)
    : edits.generateMap({ hires: 'boundary', source: basename(path), includeContent: true });
  return `${edits.toString().replace(COMMENT, '')}\n//# sourceMappingURL=${map.toUrl()}\n`;
}
