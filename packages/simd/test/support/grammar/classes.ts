import { numbers } from './arithmetic.js';
import type { Author } from './author.js';
import { body } from './helpers.js';

export interface VectorClass {
  readonly name: string;
  /** Of its largest method. */
  readonly size: number;
  /** Whether an instance has a private field, which only code inside its class can reach. */
  readonly isPrivate: boolean;
}

const METHODS = {
  set: '(x, y) { this.x = x; this.y = y; return this; }',
  copy: '({ x, y }) { this.x = x; this.y = y; return this; }',
  add: '(o) { this.x += o.x; this.y += o.y; return this; }',
  scale: '(k = 2) { this.x *= k; this.y *= k; return this; }',
  dot: '(o) { return this.x * o.x + this.y * o.y; }',
  clone: '() { return new this.constructor(this.x, this.y); }',
};
const ACCESSORS = `get length() { return Math.sqrt(this.dot(this)); },
set length(to) { this.scale(to / (this.length || 1)); }`;

const mix = (g: Author) => g.inFunction({ variables: ['this.x', 'this.y', 'k'] }, () => `(k) ${body(g)}`);

function baseClass(g: Author): VectorClass {
  const { draft, dice } = g;
  const own = mix(g);
  const getter = g.inFunction({ numbers: ['this.x', 'this.y'] }, () => `get mixed() { return ${g.number(2)}; }`);
  const name = draft.fresh('Vector');
  const methods = Object.entries({ ...METHODS, mix: own.text });
  const construct = `(x = 0, y = ${g.constant()}) { this.x = x; this.y = y; }`;
  if (dice.chance(0.75)) {
    const members = [...methods.map(([key, text]) => key + text), ACCESSORS.replace('},', '}'), getter.text];
    const text = `class ${name} {\nconstructor${construct}\n${members.join('\n')}\nstatic of(x) { return new this(x, 1); }\n}`;
    draft.add(name, `${text}\nhelper(${name}, ${draft.uses(text)});`);
  } else {
    const assigned = methods.map(([key, text]) => `${name}.prototype.${key} = ${draft.helper(`function ${text}`)};`);
    const accessors = `Object.getOwnPropertyDescriptors({ ${ACCESSORS}, ${getter.text} })`;
    const scope = `helper(Object.getOwnPropertyDescriptor(${name}.prototype, 'mixed').get, ${draft.uses(getter.text)});`;
    const parts = [
      `function ${name}${construct}`,
      ...assigned,
      `Object.defineProperties(${name}.prototype, ${accessors});`,
    ];
    draft.add(name, [...parts, scope, `${name}.of = function (x) { return new this(x, 1); };`].join('\n'));
  }
  draft.changes.push(() => `${name}.prototype.dot = function (o) { return this.x * o.y - ${g.constant()}; };`);
  return { name, size: 12 + Math.max(own.size, getter.size), isPrivate: false };
}

function subclass(g: Author, parent: VectorClass): VectorClass {
  const isPrivate = g.dice.chance(0.5);
  const z = isPrivate ? '#z' : 'z';
  const args = g.inFunction({ variables: ['x', 'y'] }, () => numbers(g, 2, 1));
  const own = g.inFunction(
    { variables: ['this.x', `this.${z}`, 'k'] },
    () => `${g.statements(0)}\nreturn super.mix(${g.number(1)});`,
  );
  const name = g.draft.fresh('Vector');
  const text = `class ${name} extends ${parent.name} {
${z} = this.x + ${g.constant()};
${g.dice.chance(0.5) ? `constructor(x = 1, y = 2) { super(${args.text}); }` : ''}
set(x, y) { this.${z} = y; return super.set(x, y); }
mix(k) {\n${own.text}\n}
}`;
  g.draft.add(name, `${text}\nhelper(${name}, ${g.draft.uses(text)});`);
  return { name, size: parent.size + own.size + args.size, isPrivate };
}

/** A class whose instances have an `x` and a `y`, written as a class, a constructor function or a subclass. */
export function vectorClass(g: Author): VectorClass {
  const parent = g.draft.some('class', 1, () => baseClass(g));
  return g.dice.chance(0.75) ? parent : g.draft.some('subclass', 1, () => subclass(g, parent));
}
