import { describeValue, SilvaError } from './error.js';

const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** The 32-bit FNV-1a hash of a string's UTF-8 bytes, unsigned. A component's `id` is this hash of its name. */
export function hashedString(text: string): number {
  if (typeof text !== 'string') {
    throw new SilvaError('INVALID_ARGUMENT', `hashedString() takes a string, not ${describeValue(text)}.`);
  }
  let hash = FNV_OFFSET;
  let index = 0;
  // ASCII is its own UTF-8, which spares most strings the encoder and its allocation.
  for (; index < text.length && text.charCodeAt(index) < 0x80; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), FNV_PRIME);
  }
  if (index < text.length) {
    for (const byte of new TextEncoder().encode(text.slice(index))) hash = Math.imul(hash ^ byte, FNV_PRIME);
  }
  return hash >>> 0;
}
