import { Signal } from 'silva-ecs/signal';
import { expect } from 'vitest';

export const invalid = expect.objectContaining({ name: 'SilvaError', code: 'INVALID_ARGUMENT' });

export function setUp() {
  const signal = new Signal();
  const log: string[] = [];
  return {
    signal,
    sink: signal.sink,
    log,
    says: (word: string) => () => void log.push(word),
    heard() {
      signal.publish();
      return log.splice(0).join('');
    },
  };
}
