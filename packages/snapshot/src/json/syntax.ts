import { describeValue, SilvaError } from '../../../base/src/index.js';
import { pathTo, sceneError } from './shape.js';

// `JSON.parse` lets the last of two equal keys win, and engines differ in whether they say where a fault is. People
// edit these files, so the text is walked once beforehand. The walk also finds the comments and trailing commas, which
// are cut out before parsing.

const SPACE = /[ \t\r\n]*/y;
const LINE_COMMENT = /\/\/[^\r\n]*/y;
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

const HINTS: readonly [RegExp, string][] = [
  [/^['‘’“”]/, 'Use straight double quotes.'],
  [/^(NaN|-?Infinity)/, 'Write it in double quotes.'],
  [/^[^\S \t\r\n]/, 'That is an invisible character; replace it with a space.'],
];

export function faultAt(text: string, at: number, fault: string): SilvaError {
  const lines = text.slice(0, at).split(/\r\n?|\n/);
  const place = `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
  return new SilvaError('SCENE_INVALID', `The scene, at ${place}: ${fault}`);
}

/** A bracket that is yet to be closed. */
interface Open {
  /** The keys so far; an array has none. */
  readonly keys: Set<string> | undefined;
  /** The key or the index of the member being read. */
  member: string | number;
}

class Walk {
  private readonly text: string;
  private at = 0;
  private readonly open: Open[] = [];
  /** The stretches that are not JSON. */
  private readonly cuts: [start: number, end: number][] = [];

  constructor(text: string) {
    this.text = text;
  }

  /** Returns the text as plain JSON. */
  run(): string {
    const { open, text } = this;
    do {
      if (!this.opens()) while (open.length > 0 && !this.continues()) open.pop();
      if (open.length > 0) this.member();
    } while (open.length > 0);
    if (this.peek() !== '') this.refuse('the end of the text');
    const cuts = this.cuts.sort((a, b) => a[0] - b[0]);
    return [...cuts, [text.length]].map(([start], n) => text.slice(n === 0 ? 0 : cuts[n - 1][1], start)).join('');
  }

  /** Reads a whole value and returns false, or only as far as its first member and returns true. */
  private opens(): boolean {
    if (this.take('{')) return !this.take('}') && this.open.push({ keys: new Set(), member: '' }) > 0;
    if (this.take('[')) return !this.take(']') && this.open.push({ keys: undefined, member: -1 }) > 0;
    if (this.peek() === '"') this.string();
    else this.scalar();
    return false;
  }

  /** After a member, reads up to the next and returns true, or past the closing bracket and returns false. */
  private continues(): boolean {
    const bracket = this.open[this.open.length - 1].keys ? '}' : ']';
    if (!this.take(',')) return this.take(bracket) ? false : this.refuse(`a comma or ${bracket}`);
    const afterComma = this.at;
    if (!this.take(bracket)) return true;
    this.cuts.push([afterComma - 1, afterComma]);
    return false;
  }

  /** Reads up to a member's value. */
  private member(): void {
    const innermost = this.open[this.open.length - 1];
    const { keys } = innermost;
    if (!keys) {
      innermost.member = (innermost.member as number) + 1;
      return;
    }
    if (this.peek() !== '"') this.refuse('a key in double quotes');
    const start = this.at;
    this.string();
    const key = JSON.parse(this.text.slice(start, this.at)) as string;
    if (keys.has(key)) throw faultAt(this.text, start, `the key ${describeValue(key)} is there twice. Keep one.`);
    keys.add(key);
    innermost.member = key;
    if (!this.take(':')) this.refuse('a colon');
  }

  /** Parsing would turn a number that is too large into an infinity, which a field could not tell from a meant one. */
  private scalar(): void {
    const start = this.at;
    if (!this.match(SCALAR)) this.refuse('a value');
    const spelt = this.text.slice(start, this.at);
    if (Math.abs(Number(spelt)) !== Infinity) return;
    const members = this.open.map(({ member }) => member);
    if (members[0] !== 'singletons' && members[2] !== 'components') return;
    const path = members.reduce<string>(
      (to, each) => (typeof each === 'number' ? `${to}[${each}]` : pathTo(to, each)),
      '',
    );
    const shown = spelt.length > 40 ? `${spelt.slice(0, 40)}…` : spelt;
    const advice = 'For an infinite f32 or f64, write "Infinity" or "-Infinity".';
    throw sceneError('INVALID_VALUE', path, `${shown} is too large for any number. ${advice}`);
  }

  private string(): void {
    const { text } = this;
    for (this.at++; text[this.at] !== '"'; ) {
      if (!(text.charCodeAt(this.at) >= 0x20)) this.refuse('a closing quote');
      if (text[this.at] !== '\\') this.at++;
      else if (!this.match(ESCAPE)) throw faultAt(text, this.at, 'this is not an escape. Write a backslash as \\\\.');
    }
    this.at++;
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  /** The next character that is not in white space or a comment. */
  private peek(): string {
    const { text } = this;
    for (this.match(SPACE); text[this.at] === '/'; this.match(SPACE)) {
      const start = this.at;
      if (text[start + 1] === '*') {
        const end = text.indexOf('*/', start + 2);
        if (end < 0) throw faultAt(text, start, 'this comment never ends. Close it with */.');
        this.at = end + 2;
      } else if (!this.match(LINE_COMMENT)) break;
      this.cuts.push([start, this.at]);
    }
    return text.charAt(this.at);
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private refuse(expected: string): never {
    const rest = this.text.slice(this.at, this.at + 12);
    const hint = HINTS.find(([pattern]) => pattern.test(rest))?.[1];
    const found = rest === '' ? 'the text ends' : `found ${describeValue(rest)}`;
    throw faultAt(this.text, this.at, `expected ${expected}, but ${found}.${hint ? ` ${hint}` : ''}`);
  }
}

export function parseScene(text: string): unknown {
  return JSON.parse(new Walk(text).run());
}
