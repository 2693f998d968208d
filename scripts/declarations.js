import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

// The compiler writes a declaration file for every source file, internals included. This finds the statements that the
// entry points can reach. It relies on the compiler's layout: a statement, or its comment, starts in the first column.

const STATEMENT = /^(?:\/\*\*[\s\S]*?\*\/\n)?\S.*\n(?:[\s}\])].*\n)*/gm;
const DECLARATION = /^(?:export )?(?:declare )?(?:abstract )?(?:const|function|class|interface|type) ([\w$]+)/;
const LINK = /^(import|export) (type )?(?:\{(.*)\}|\*)(?: from ['"](.+)['"])?;/;

export const withoutComments = (text) => text.replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '');

class DeclarationFile {
  /** `{ name, text, isReached }`. An import or a re-export has one for each name, with its `from` and `original`. */
  statements = [];
  directives = [];
  stars = [];

  constructor(path) {
    this.path = path;
    for (const [text] of readFileSync(path, 'utf8').matchAll(STATEMENT)) {
      const code = withoutComments(text);
      const [, keyword, typeOnly = '', names, from] = LINK.exec(code) ?? [];
      if (names)
        for (const name of names.split(',').filter((each) => each.trim()))
          this.link(keyword, typeOnly + name.trim(), from);
      else if (from) this.stars.push(from);
      else if (DECLARATION.test(code)) this.statements.push({ name: DECLARATION.exec(code)[1], text });
      else if (code.startsWith('///')) this.directives.push(text);
      else if (code !== 'export {};\n') throw new Error(`${path} has a statement of a new kind:\n${code}`);
    }
  }

  link(keyword, specifier, from) {
    const [original, name = original] = specifier.replace(/^type /, '').split(' as ');
    const text = `${keyword} { ${specifier} }${from ? ` from '${from}'` : ''};\n`;
    this.statements.push({ name, text, from, original });
  }

  get text() {
    const reached = this.statements.filter((statement) => statement.isReached);
    return [...this.directives, ...reached.map((statement) => statement.text), 'export {};\n'].join('');
  }
}

/** The declarations that some entry points need. */
export class Declarations {
  files = new Map();

  file(path) {
    if (!this.files.has(path)) this.files.set(path, new DeclarationFile(path));
    return this.files.get(path);
  }

  /** Marks all that an entry exports, and returns the statements that declare its exports, by name. */
  addEntry(path) {
    const file = this.file(path);
    file.isEntry = true;
    const exported = file.statements.filter(({ text }) => withoutComments(text).startsWith('export'));
    return new Map(exported.map(({ name }) => [name, this.reach(file, name)]));
  }

  /** Marks a name of a file and all that it mentions, and returns the statements that declare it. */
  reach(file, name) {
    return file.statements
      .filter((statement) => statement.name === name)
      .flatMap((statement) => {
        const { text, from, original, isReached } = statement;
        statement.isReached = true;
        if (from) return from.startsWith('.') ? this.follow(file, from, original) : [];
        if (original && original !== name) return this.reach(file, original);
        const code = isReached ? '' : withoutComments(text).replace(/^ *private .*\n/gm, '');
        for (const [, path, member] of code.matchAll(/import\(['"](\.[^'"]+)['"]\)\.([\w$]+)/g))
          this.follow(file, path, member);
        // A word right before a colon or a bracket names a member or a parameter.
        for (const [word] of code.matchAll(/(?<![\w$]|\w\.)[\w$]+(?![\w$]|\??[:(])/g)) this.reach(file, word);
        return DECLARATION.test(withoutComments(text)) ? [statement] : [];
      });
  }

  follow(importer, from, name) {
    const file = this.file(resolve(dirname(importer.path), from.replace(/\.js$/, '.d.ts')));
    if (!file.statements.some((statement) => statement.name === name)) {
      const star = file.stars.find((path) => this.follow(file, path, name).length > 0);
      if (star) file.link('export', name, star);
    }
    return this.reach(file, name);
  }
}
