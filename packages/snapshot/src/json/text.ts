import { SilvaError } from '../../../base/src/index.js';
import { unshared, viewOf } from '../format/envelope.js';
import { faultAt, parseScene } from './syntax.js';

/** JSON begins with ASCII, so without a byte-order mark the zeros tell the encoding. */
function encodingOf([a, b, c, d]: Uint8Array): string {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) {
    throw new SilvaError('SCENE_INVALID', 'The scene is UTF-32, or is not text. Save it as UTF-8.');
  }
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be';
  return (a === 0xff && b === 0xfe) || b === 0 ? 'utf-16le' : 'utf-8';
}

function decode(bytes: Uint8Array): string {
  if (/^SILVA(SNP|PAT)/.test(String.fromCharCode(...bytes.subarray(0, 8)))) {
    throw new SilvaError('SCENE_INVALID', 'This is a binary snapshot or patch, and not a scene. Use restore().');
  }
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    throw faultAt(text, text.indexOf('\ufffd'), `this is not ${encoding.toUpperCase()}. Save the file as UTF-8.`);
  }
}

/** The value that text or bytes spell. Anything else is taken to be parsed already. */
export function parseInput(input: unknown): unknown {
  const bytes = viewOf(input);
  const text = bytes ? decode(unshared(bytes)) : input;
  if (typeof text !== 'string') return input;
  if (text.slice(0, 4).includes('\0')) {
    throw new SilvaError('SCENE_INVALID', 'The scene is UTF-16 that was read as UTF-8. Pass its bytes instead.');
  }
  return parseScene(text.replace(/^\ufeff+/, ''));
}
