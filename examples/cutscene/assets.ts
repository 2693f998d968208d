import { ResourceCache } from 'silva-ecs/kit';

export type Dialogue = string[];

const FILES: Record<string, string> = {
  gate: 'Guard: The gate is shut until dawn.\nMira: I carry the seal of the forest.\nGuard: Then pass.',
  farewell: 'Mira: Keep a lamp lit for me.',
};

/** Stands in for `fetch`. */
async function readDialogue(id: string): Promise<Dialogue> {
  console.log(`  reading ${id}`);
  await new Promise((done) => setTimeout(done, 10));
  return FILES[id].split('\n');
}

export const dialogues = new ResourceCache(readDialogue, { free: (_, id) => console.log(`  freeing ${id}`) });

export class Subtitles {
  time = 0;

  show(text: string): void {
    console.log(`  ${this.time.toFixed(2)} s  ${text}`);
  }
}
