import { describeValue, SilvaError } from '../../../base/src/index.js';

// `JSON.parse` lets the last of two equal keys win, and engines differ in whether they say where a fault is. People
// edit these files, so the text is walked once beforehand.

const SPACE = /[ \t\r\n]*/y;
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

const HINTS: readonly [RegExp, string][] = [
  [/^\/[/*]/, 'JSON has no comments; use a "comment" key.'],
  [/^['‘’“”]/, 'Use straight double quotes.'],
  [/^(NaN|-?Infinity)/, 'Write it in double quotes.'],
  [/^[^\S \t\r\n]/, 'That is an invisible character; replace it with a space.'],
];

export function faultAt(text: string, at: number, fault: string): SilvaError {
  const lines = text.slice(0, at).split(/\r\n?|\n/);
  const place = `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
  return new SilvaError('SCENE_INVALID', `The scene, at ${place}: ${fault}`);
}

class Walk {
  private readonly text: string;
  private at = 0;
  /** For each open bracket, the keys so far; an array has none. */
  private readonly open: (Set<string> | undefined)[] = [];

  constructor(text: string) {
    this.text = text;
  }

  run(): void {
    const { open } = this;
    do {
      if (this.opens()) continue;
      while (open.length > 0 && !this.take(',')) {
        const bracket = open.pop() ? '}' : ']';
        if (!this.take(bracket)) this.refuse(`a comma or ${bracket}`);
      }
      if (open.length > 0 && /[\]}]/.test(this.peek()))
        throw faultAt(this.text, this.at, 'remove the comma before this bracket.');
      this.key();
    } while (open.length > 0);
    if (this.peek() !== '') this.refuse('the end of the text');
  }

  /** Reads a whole value and returns false, or only as far as its first member and returns true. */
  private opens(): boolean {
    if (this.take('{')) {
      if (this.take('}')) return false;
      this.open.push(new Set());
      this.key();
      return true;
    }
    if (this.take('[')) return !this.take(']') && this.open.push(undefined) > 0;
    if (this.peek() === '"') this.string();
    else if (!this.match(SCALAR)) this.refuse('a value');
    return false;
  }

  private key(): void {
    const keys = this.open[this.open.length - 1];
    if (!keys) return;
    if (this.peek() !== '"') this.refuse('a key in double quotes');
    const start = this.at;
    this.string();
    const key = JSON.parse(this.text.slice(start, this.at)) as string;
    if (keys.has(key)) throw faultAt(this.text, start, `the key ${describeValue(key)} is there twice. Keep one.`);
    keys.add(key);
    if (!this.take(':')) this.refuse('a colon');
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

  private peek(): string {
    this.match(SPACE);
    return this.text.charAt(this.at);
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

export function parseStrictly(text: string): unknown {
  new Walk(text).run();
  return JSON.parse(text);
}
