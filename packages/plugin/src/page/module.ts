import type { Definition, Edit, Link, Outline, Path } from '../hot/outline.js';

export type Evaluate = (code: string) => unknown;

/** An expression, and the variables that it names. */
export interface Code {
  readonly text: string;
  readonly uses: readonly Path[];
}

/** Thrown for an edit that cannot be swapped. The message says why. */
export class Unswappable extends Error {}

/** The page's modules, by id. */
export const modules: Map<string, LiveModule> = new Map();

export const linkOf = ({ imports }: Outline, name: string): Link | undefined =>
  imports.find(([local]) => local === name)?.[1];

export const isRootOf = ({ path }: Definition, name: string): boolean => path.length === 1 && path[0] === name;

/** A module that has run in this page. */
export class LiveModule {
  /** The version that ran, which has fixed the module's own variables and exports. */
  readonly loaded: Outline;
  /** The version that swaps have brought it to. */
  outline: Outline;
  /** The latest code of the systems that have been swapped, by position. */
  readonly swapped: Map<number, Code> = new Map();
  /** The variables that edits have added. A scope cannot grow, so each expression that names one has a copy of it. */
  private readonly added = new Map<string, { value: unknown; readonly copies: ((value: unknown) => void)[] }>();

  constructor(
    outline: Outline,
    /** The expressions of `outline`. An edit to another module may have them evaluated again. */
    public code: Edit['code'],
    private readonly evaluator: Evaluate,
  ) {
    this.loaded = outline;
    this.outline = outline;
  }

  /** Whether the version that ran has the variable. */
  hasOwn(name: string): boolean {
    const { definitions, statements } = this.loaded;
    return (
      !!linkOf(this.loaded, name) ||
      definitions.some((each) => isRootOf(each, name)) ||
      statements.some(({ declares }) => declares.includes(name))
    );
  }

  declare(name: string): void {
    if (!this.hasOwn(name) && !this.added.has(name)) this.added.set(name, { value: undefined, copies: [] });
  }

  get([name, ...members]: Path): unknown {
    const root = this.added.has(name) ? this.added.get(name)?.value : this.evaluator(name);
    return members.reduce((object, key) => (object as Record<string, unknown>)[key], root);
  }

  set(path: Path, value: unknown): void {
    const added = this.added.get(path[0]);
    if (path.length > 1) {
      (this.get(path.slice(0, -1)) as Record<string, unknown>)[path[path.length - 1]] = value;
    } else if (added) {
      added.value = value;
      for (const assign of added.copies) assign(value);
    } else {
      (this.evaluator(`(silva$value) => { ${path[0]} = silva$value; }`) as (value: unknown) => void)(value);
    }
  }

  /** Evaluates an expression at the top of the module, or wherever in it `evaluator` stands. */
  evaluate({ text, uses }: Code, evaluator: Evaluate = this.evaluator): unknown {
    const names = [...new Set(uses.map(([name]) => name))].filter((name) => this.added.has(name));
    const [make, ...assigners] = evaluator(
      `${names.map((name) => `let ${name}; `).join('')}[() => (${text}\n), ` +
        `${names.map((name) => `(silva$value) => { ${name} = silva$value; }`)}]\n` +
        `//# sourceURL=swapped/${encodeURI(this.outline.id.split('/').slice(-2).join('/'))}`,
    ) as [() => unknown, ...((value: unknown) => void)[]];
    names.forEach((name, position) => {
      assigners[position](this.get([name]));
      this.added.get(name)?.copies.push(assigners[position]);
    });
    return make();
  }
}
