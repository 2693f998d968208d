import { Dice, edgeNumber } from './dice.js';
import { MOODS } from './twins.js';

const SINGLES = ['x', 'y', 'x', 'y', 'floats[0]', 'floats[1]', 'floats[2]', 'floats[3]', 'floats[5]'];
const INTEGERS = ['i8', 'u8', 'i16', 'u16', 'i32', 'n', 'u32', 'bytes[2]', 'shorts[1]', 'ints[0]', 'ints[3]'];
const DOUBLES = ['f64', 'f64', 'doubles[0]', 'doubles[1]'];
const ARITHMETIC = ['+', '-', '*', '+', '-', '*', '/', '%'];
const BITWISE = ['&', '|', '^', '<<', '>>', '>>>'];
const COMPARISONS = ['<', '<=', '>', '>=', '===', '!==', '==', '!='];
const UNARY_MATH = ['abs', 'sqrt', 'floor', 'ceil', 'trunc', 'round', 'sign'];
const ENGINE_MATH = ['sin', 'cos', 'tan', 'exp', 'log', 'acos', 'asin', 'atan'];

/** Writes random function bodies in the language that the compiler promises to accept. */
class Author {
  private readonly dice: Dice;
  private readonly fields: readonly string[];
  private variables: string[] = [];
  private counters: string[] = [];
  private names = 0;
  private maybeIsThere = false;

  constructor(
    seed: number,
    private readonly singles: boolean,
  ) {
    this.dice = new Dice(seed);
    const mixed = [...(singles ? SINGLES : []), ...INTEGERS, ...DOUBLES];
    // Functions that keep to one kind of field, or to a few fields, reach the narrow lanes and read what they wrote.
    const kind = this.dice.pick([mixed, mixed, INTEGERS, singles ? SINGLES : mixed]);
    this.fields = this.dice.chance(0.5) ? kind : [0, 1, 2].map(() => this.dice.pick(kind));
  }

  block(depth: number): string {
    const { variables } = this;
    this.variables = [...variables];
    const statements = Array.from({ length: 1 + this.dice.below(depth + 2) }, () => this.statement(depth));
    this.variables = variables;
    return statements.join('\n');
  }

  private writable(): string {
    return this.dice.pick(this.maybeIsThere ? ['a', 'maybe', 'maybe'] : ['a', 'a', 'b', 'alias']);
  }

  private readable(): string {
    return this.dice.chance(0.7) ? this.writable() : this.dice.pick(['fixed', 'fixed', 'settings']);
  }

  private target(): string {
    const { dice, variables, counters } = this;
    if (variables.length > 0 && dice.chance(0.25)) return dice.pick(variables);
    if (counters.length > 0 && dice.chance(0.3)) return `${this.writable()}.ints[${dice.pick(counters)}]`;
    return `${this.writable()}.${dice.pick(this.fields)}`;
  }

  private constant(): string {
    const value = this.dice.chance(0.5) ? this.dice.pick([0, 1, 2, 3, 4, 8, 10, 255]) : edgeNumber(this.dice);
    return Object.is(value, -0) ? '(-0)' : `(${value})`;
  }

  private assignment(depth: number): string {
    const operator = this.dice.pick(['', '', '', '', '', '', ...ARITHMETIC, this.dice.pick([...BITWISE, '&&', '||'])]);
    return `${this.target()} ${operator}= ${this.number(depth)}`;
  }

  private number(depth: number): string {
    const { dice } = this;
    if (depth <= 0 || dice.chance(0.15)) {
      return dice.weighted([
        [8, () => `${this.readable()}.${dice.pick(this.fields)}`],
        [3, () => this.target()],
        [4, () => this.constant()],
        [1, () => dice.pick(['ctx.dt', 'ctx.dt', 'ctx.frame', 'ctx.random()', 'ctx.entity', 'Math.PI', 'a.other'])],
        [0.3, () => `(maybe?.${dice.pick(this.fields)} ?? ${this.constant()})`],
      ]);
    }
    const part = (): string => this.number(depth - 1);
    return dice.weighted([
      [10, () => `(${part()} ${dice.pick(ARITHMETIC)} ${part()})`],
      [3, () => `(${part()} ${dice.pick(BITWISE)} ${part()})`],
      [1, () => `(${dice.pick(['-', '-', '+', '~'])} ${part()})`],
      [3, () => `Math.${dice.pick(this.singles ? [...UNARY_MATH, 'fround'] : UNARY_MATH)}(${part()})`],
      [3, () => `Math.${dice.pick(['min', 'max', 'min', 'max', 'imul'])}(${part()}, ${part()})`],
      [0.3, () => `Math.${dice.pick(['min', 'max'])}(${part()}, ${part()}, ${part()})`],
      [0.5, () => `Math.${dice.pick(ENGINE_MATH)}(${part()})`],
      [0.3, () => `Math.${dice.pick(['atan2', 'pow'])}(${part()}, ${part()})`],
      [0.2, () => `Math.${dice.pick(['hypot', 'tanh', 'cbrt', 'log2', 'clz32'])}(settings.f64, ctx.dt)`],
      [0.2, () => `(${part()} ** ${dice.pick(['2', '0.5', part()])})`],
      [2, () => `(${this.condition(depth - 1)} ? ${part()} : ${part()})`],
      [0.6, () => `(${part()} ${dice.pick(['&&', '||'])} ${part()})`],
      [0.4, () => `(+${this.condition(depth - 1)})`],
      [0.6, () => `(${this.assignment(depth - 1)})`],
      [0.5, () => dice.pick([`(${this.target()}++)`, `(--${this.target()})`])],
      [0.2, () => `(${part()}, ${part()})`],
    ]);
  }

  private mood(): string {
    return this.dice.chance(0.6) ? `'${this.dice.pick(MOODS)}'` : `${this.readable()}.mood`;
  }

  private condition(depth: number): string {
    const { dice } = this;
    const part = (): string => this.condition(depth - 1);
    const deeper = depth > 0 ? 1 : 0;
    return dice.weighted([
      [8, () => `(${this.number(depth)} ${dice.pick(COMPARISONS)} ${this.number(depth - 1)})`],
      [2, () => `${this.readable()}.flag`],
      [1, () => `(${this.readable()}.mood ${dice.pick(['===', '!=='])} ${this.mood()})`],
      [1, () => `(!${dice.pick([this.number(depth), this.mood(), 'maybe'])})`],
      [3 * deeper, () => `(${part()} ${dice.pick(['&&', '||', '&&', '||', '===', '!=='])} ${part()})`],
      [deeper, () => `(!${part()})`],
      [0.5 * deeper, () => `(${part()} && ${this.number(depth - 1)})`],
    ]);
  }

  private loop(depth: number): string {
    const counter = `i${this.names++}`;
    const { counters } = this;
    this.counters = [...counters, counter];
    const body = this.block(depth - 1);
    this.counters = counters;
    return `for (let ${counter} = 0; ${counter} < ${1 + this.dice.below(3)}; ${counter}++) {\n${body}\n}`;
  }

  private withMaybe(depth: number): string {
    const { maybeIsThere } = this;
    this.maybeIsThere = true;
    const body = this.block(depth - 1);
    this.maybeIsThere = maybeIsThere;
    return `if (${this.dice.pick(['maybe', 'maybe !== undefined', 'maybe != null'])}) {\n${body}\n}`;
  }

  private statement(depth: number): string {
    const { dice } = this;
    const size = dice.pick([1, 1, 2, 2, 3]);
    const nested = depth > 0 ? 1 : 0;
    const inner = (): string => `{\n${this.block(depth - 1)}\n}`;
    const declaration = (): string => {
      const [name, value] = [`v${this.names++}`, this.number(size)];
      this.variables.push(name);
      return `let ${name} = ${value};`;
    };
    const jump = (): string => dice.pick(this.counters.length > 0 ? ['return', 'break', 'continue'] : ['return']);
    const clause = (label: string): string => `${label}: ${inner()} ${dice.pick(['break;', 'break;', ''])}`;
    return dice.weighted([
      [10, () => `${this.assignment(size)};`],
      [3, declaration],
      [1, () => `${this.writable()}.flag = ${this.condition(1)};`],
      [1, () => `${this.writable()}.mood = ${this.condition(0)} ? ${this.mood()} : ${this.mood()};`],
      [0.2, () => `${this.writable()}.other = ${dice.pick(['ctx.entity', 'b.other', '-1'])};`],
      [0.3, () => `[${this.target()}, ${this.target()}] = [${this.number(0)}, ${this.number(0)}];`],
      [1, () => `${this.condition(1)} ${dice.pick(['&&', '||'])} (${this.assignment(1)});`],
      [1, () => `if (${this.condition(1)}) ${jump()};`],
      [0.5, () => `if (fixed.flag && ${this.condition(1)}) ctx.emit(Hit, { who: ctx.entity, roll: ctx.random() });`],
      [2 * nested, () => `if (${this.condition(2)}) ${inner()}`],
      [2 * nested, () => `if (${this.condition(1)}) ${inner()} else ${inner()}`],
      [nested, () => this.loop(depth)],
      [nested, () => this.withMaybe(depth)],
      [0.3 * nested, () => `switch (a.mood) { ${["case 'run'", 'default', "case ''"].map(clause).join('\n')} }`],
    ]);
  }
}

/** The body of a function of `PARAMETERS`. Without `singles`, it uses nothing of single precision. */
export function randomBody(seed: number, singles = true): string {
  return new Author(seed, singles).block(1 + (seed % 2));
}
