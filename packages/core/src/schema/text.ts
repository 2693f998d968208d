// UTF-8 without the platform's codecs, which allocate, cost more to call than a short string takes, and in browsers refuse
// shared memory.

/** A character's first byte, by how many follow it. */
const LEADS = [0, 0xc0, 0xe0, 0xf0];

function bytesAfterLead(code: number): number {
  return code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
}

/** The length of a text in UTF-8, or NaN if it has a lone surrogate. */
export function utf8Length(text: string): number {
  let bytes = text.length;
  for (let n = 0; n < text.length; n++) {
    if (text.charCodeAt(n) < 0x80) continue;
    const code = text.codePointAt(n) as number;
    if (code >= 0xd800 && code < 0xe000) return Number.NaN;
    bytes += code < 0x800 ? 1 : 2;
    if (code > 0xffff) n++;
  }
  return bytes;
}

/** Stores well-formed text from `bytes[start]` on, and returns where it ends. */
export function encodeText(text: string, bytes: Uint8Array, start: number): number {
  let at = start;
  for (let n = 0; n < text.length; n++) {
    const unit = text.charCodeAt(n);
    if (unit < 0x80) {
      bytes[at++] = unit;
      continue;
    }
    const code = text.codePointAt(n) as number;
    let rest = bytesAfterLead(code);
    if (rest === 3) n++;
    bytes[at++] = LEADS[rest] | (code >> (6 * rest));
    while (rest-- > 0) bytes[at++] = 0x80 | ((code >> (6 * rest)) & 0x3f);
  }
  return at;
}

/** Whether `encodeText` would give exactly `bytes[start..end-1]`. */
export function spells(text: string, bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  for (let n = 0; n < text.length; n++) {
    const unit = text.charCodeAt(n);
    if (unit < 0x80) {
      if (bytes[at++] !== unit) return false;
      continue;
    }
    const code = text.codePointAt(n) as number;
    let rest = bytesAfterLead(code);
    if (rest === 3) n++;
    if (bytes[at++] !== (LEADS[rest] | (code >> (6 * rest)))) return false;
    while (rest-- > 0) if (bytes[at++] !== (0x80 | ((code >> (6 * rest)) & 0x3f))) return false;
  }
  return at === end;
}
