import { component, entity, f32, lookup, read, system } from 'silva-ecs';
import { describe, it } from 'vitest';
import { onBoth } from '../support/pair.js';

const Value = component('Value', { at: f32, out: f32 });
const Mark = component('Mark', { value: f32 });
const Link = component('Link', { other: entity });

describe('the cache of lookups', () => {
  const Follow = system('Follow', [Value, read(Link), lookup(Mark)], (v, link, marks) => {
    v.out = v.out / 2 + (marks.tryGet(link.other)?.value ?? -1);
  });

  it('tells apart ids that share an entry, and forgets what it found in an earlier run', () => {
    onBoth([Follow], (registry) => {
      const marked = Array.from({ length: 4200 }, (_, value) => registry.spawn().emplace(Mark, { value }).id);
      for (let n = 0; n < 2000; n++) {
        const other = marked[(n % 3 === 0 ? 4096 : 0) + ((n >> 2) % 100)];
        registry.spawn().emplace(Value).emplace(Link, { other });
      }
      registry.update(1);
      for (let n = 0; n < 100; n += 4) {
        registry.destroy(marked[n]);
        registry.remove(marked[n + 1], Mark);
        registry.spawn().emplace(Mark, { value: -n });
      }
      registry.update(1);
      registry.pack();
      registry.update(1);
    });
  });
});
