import { type Registry, SilvaError } from 'silva-ecs';
import { restore, snapshot } from 'silva-ecs/snapshot';
import * as definitions from './game/components.js';

const KEY = 'survivors';

/** A failure whose message is for the player. The running game and the stored one are as they were. */
export class SaveError extends Error {}

export function save(registry: Registry): void {
  // localStorage holds text, so each byte is kept as one character.
  const text = Array.from(snapshot(registry), (byte) => String.fromCharCode(byte)).join('');
  try {
    localStorage.setItem(KEY, text);
  } catch (cause) {
    throw new SaveError("The game was not saved, because the browser's storage is full or switched off.", { cause });
  }
}

function readSaved(): string | null {
  try {
    return localStorage.getItem(KEY);
  } catch (cause) {
    throw new SaveError("Nothing was loaded, because the browser's storage is switched off.", { cause });
  }
}

export function load(registry: Registry): void {
  const text = readSaved();
  if (text === null) throw new SaveError('There is no saved game yet.');
  const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
  try {
    restore(registry, bytes, definitions);
  } catch (cause) {
    if (!(cause instanceof SilvaError)) throw cause;
    const fault = cause.code === 'SNAPSHOT_CORRUPT' ? 'is damaged' : `does not fit this version (${cause.code})`;
    throw new SaveError(`Nothing was loaded, because the saved game ${fault}.`, { cause });
  }
}
