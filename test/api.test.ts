import { beforeAll, describe, expect, it } from 'vitest';
import { withoutComments } from '../scripts/declarations.js';
import { buildTypes } from '../scripts/types.js';
import { temporaryFolder } from './support/package.ts';

const isValue = ({ text }) => /^(export )?declare /.test(withoutComments(text));
const publicPart = (text) => withoutComments(text).replace(/^ *(private .*|#private;)\n/gm, '');
/** The exports whose names are not those of their declarations, such as a default export. */
const aliasesIn = (exports) =>
  [...exports]
    .filter(([name, [statement]]) => name !== statement.name)
    .map(([name, [statement]]) => `export { ${statement.name} as ${name} };\n`)
    .join('');

describe('the public API', () => {
  let entries = [];
  let files = [];
  beforeAll(() => {
    ({ entries, files } = buildTypes(temporaryFolder()));
  });

  // All that is in the listing is kept for good. After adding to it, run `npx vitest run test/api.test.ts --update`.
  it('is what the committed listing says', async () => {
    const exported = new Set(entries.flatMap(([, exports]) => [...exports.values()].flat()));
    const supporting = files
      .flatMap((file) => file.statements)
      .filter((each) => each.isReached && each.original === undefined && !exported.has(each));
    const section = (title, statements) =>
      `// ${title}\n\n${statements
        .toSorted((a, b) => (a.name < b.name ? -1 : +(a.name > b.name)))
        .map(({ text }) => publicPart(text).replace(/^(export )?(declare )?/, ''))
        .join('')}`;
    const listing = [
      ...entries.map(([name, exports]) => section(name, [...exports.values()].flat()) + aliasesIn(exports)),
      section('Mentioned above, but not exported', supporting),
    ];
    await expect(listing.join('\n')).toMatchFileSnapshot('api.txt');
  });

  it('has at run time the values that its types declare, and no others', async () => {
    for (const [entry, exports] of entries) {
      const declared = [...exports].filter(([, statements]) => statements.some(isValue)).map(([name]) => name);
      const present = Object.keys(await import(entry));
      expect(declared, entry).toEqual(expect.arrayContaining(present));
      // The rest must be classes that are exported as types alone, because users do not construct them.
      const absent = declared.filter((name) => !present.includes(name));
      expect(absent.filter((name) => !/ class /.test(withoutComments(exports.get(name)[0].text)))).toEqual([]);
    }
  });

  it('has a doc comment on every name, and on every member of a class', () => {
    const bare = [];
    for (const [, exports] of entries) {
      for (const [name, statements] of exports) {
        if (!statements.some(({ text }) => text.startsWith('/**'))) bare.push(name);
        for (const { text } of statements.filter(({ text }) => /^export .*class /.test(withoutComments(text)))) {
          const members = [
            ...text.matchAll(
              /(\*\/\n)?^ {4}(?:(?:static|readonly|abstract|protected|get|set) )*([\w$]+|\[.+?\])[?:(<]/gm,
            ),
          ];
          const described = new Set(members.filter(([, comment]) => comment).map(([, , member]) => member));
          const missing = members.map(([, , member]) => member).filter((member) => !described.has(member));
          bare.push(...missing.filter((member) => member !== 'constructor').map((member) => `${name}.${member}`));
        }
      }
    }
    expect(bare).toEqual([]);
  });
});
