import { type Options, type Program, parse } from 'acorn';
import type MagicString from 'magic-string';
import { MARK, RECORD } from '../../core/src/internal.js';
import type { Mention } from './analysis/names.js';
import { findRecorded, type Recorded } from './analysis/records.js';
import { Scopes } from './analysis/scopes.js';
import { isDependency } from './files.js';
import { namespaceDepth, type Resolve } from './namespaces.js';
import { writeRecords } from './write.js';

interface Plan {
  readonly scopes: Scopes;
  readonly records: readonly Recorded[];
  readonly library: boolean;
}

function tryParse(code: string, sourceType: Options['sourceType']): Program | undefined {
  try {
    return parse(code, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: true });
  } catch {
    return undefined;
  }
}

function plan(code: string, path: string): Plan | undefined {
  if (code.includes(`.${MARK}`) || code.includes(`static ${MARK}`) || code.includes(RECORD)) return undefined;
  const program = tryParse(code, 'module') ?? tryParse(code, 'script');
  if (!program) return undefined;
  try {
    const scopes = new Scopes(program);
    const hidesGlobals = ['Object', 'Symbol'].some((name) => scopes.top.bindings.has(name));
    if (scopes.isFragile || (hidesGlobals && scopes.top.bindings.has('globalThis'))) return undefined;
    const library = isDependency(path) && !code.includes('silva-ecs');
    const records = findRecorded(scopes, code, library);
    return records.length > 0 ? { scopes, records, library } : undefined;
  } catch (error) {
    // Generated code can nest more deeply than the stack allows.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const ownDepth = ({ binding }: Mention): number => (binding?.imported?.name === '*' ? 1 : 0);

/** Records scopes in JavaScript that runs as it is written. Returns nothing for a module that is to be left alone. */
export function transform(code: string, path: string): MagicString | undefined {
  const planned = plan(code, path);
  return planned && writeRecords(code, planned.scopes, planned.records, planned.library, ownDepth);
}

/** The same for a bundler, which treats an import differently if it turns out to be a namespace. */
export async function transformForBundler(
  code: string,
  path: string,
  resolve: Resolve,
): Promise<MagicString | undefined> {
  const planned = plan(code, path);
  if (!planned) return undefined;
  const { scopes, records, library } = planned;
  const known = new Map<string, number | undefined>();
  const keyOf = ({ name, members }: Mention): string => [name, ...members].join();
  const isSettled = (mention: Mention): boolean =>
    !mention.binding?.imported || mention.members.length <= ownDepth(mention);
  for (const mention of records.flatMap(({ mentions }) => mentions)) {
    const imported = mention.binding?.imported;
    if (!imported || isSettled(mention) || known.has(keyOf(mention))) continue;
    known.set(keyOf(mention), await namespaceDepth(imported, mention.members, path, resolve));
  }
  const depthOf = (mention: Mention): number | undefined =>
    isSettled(mention) ? ownDepth(mention) : known.get(keyOf(mention));
  return writeRecords(code, scopes, records, library, depthOf);
}
