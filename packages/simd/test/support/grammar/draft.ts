import type { Dice } from '../dice.js';

const DEFINITIONS = ['Fixed', 'Maybe', 'Extra', 'Mark', 'Hit', 'Report', 'Ping'];

/** The top level of a module that is being written. Each declaration is made when a rule first needs it. */
export class Draft {
  readonly declarations: string[] = [];
  readonly names: string[] = [];
  /** Statements that change outer values, and leave the systems compilable. */
  readonly changes: (() => string)[] = [];
  /** Properties that systems read, and that another system may therefore assign. */
  readonly inputs: string[] = [];
  private readonly shelves = new Map<string, unknown[]>();
  private count = 0;

  constructor(private readonly dice: Dice) {}

  /** A name that nothing else in the module has. */
  fresh(stem: string): string {
    return `${stem}${this.count++}`;
  }

  /** Declares a variable. `value` is called again for each change, unless the variable is constant. */
  variable(stem: string, value: () => string, changes = true): string {
    const initial = value();
    const name = this.fresh(stem);
    this.add(name, `${changes ? 'let' : 'const'} ${name} = ${initial};`);
    if (changes) this.changes.push(() => `${name} = ${value()};`);
    return name;
  }

  add(name: string, declaration: string): void {
    this.names.push(name);
    this.declarations.push(declaration);
  }

  /** One of the things of a kind that the module has, or a new one while it has fewer than `most`. */
  some<Item>(kind: string, most: number, make: () => Item): Item {
    if (!this.shelves.has(kind)) this.shelves.set(kind, []);
    const items = this.shelves.get(kind) as Item[];
    if (items.length > 0 && (items.length >= most || this.dice.chance(0.6))) return this.dice.pick(items);
    const item = make();
    items.push(item);
    return item;
  }

  /** The arrow that the plugin would write for a function. */
  uses(text: string, ...more: string[]): string {
    const words = new Set(text.match(/\w+/g));
    return `() => [${[...this.names, ...DEFINITIONS, ...more].filter((name) => words.has(name)).join(', ')}]`;
  }

  helper(text: string, ...more: string[]): string {
    const uses = this.uses(text, ...more);
    return uses === '() => []' ? text : `helper(${text}, ${uses})`;
  }
}
