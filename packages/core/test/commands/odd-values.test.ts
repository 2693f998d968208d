import { expect, test } from 'vitest';
import { array, component, f32, Registry } from '../../src/index.js';

const Box = component('Box', { a: f32, b: f32, c: f32, d: f32 });
const Path = component('Path', { points: array(f32, 2) });

test("a command that an element's getter issues keeps its values", () => {
  const registry = new Registry();
  const [walker, crate] = registry.createMany(2);
  registry.addSystem('Give', (_, { commands }) => {
    const points = Object.defineProperty([0, 9], 0, {
      get() {
        commands.emplaceOrReplace(crate, Box, { a: 1, b: 2, c: 3, d: 4 });
        return 8;
      },
    });
    commands.emplace(walker, Path, { points });
  });
  const heard: object[] = [];
  registry.onConstruct(Box).connect(() => heard.push(registry.value(crate, Box)));
  registry.update(1);
  expect(heard).toEqual([{ a: 1, b: 2, c: 3, d: 4 }]);
  expect([...registry.get(walker, Path).points]).toEqual([8, 9]);
});

test('a view of a buffer is refused as values, even if it has no keys', () => {
  const registry = new Registry();
  const crate = registry.create(Box);
  for (const view of [new Float32Array(0), new DataView(new ArrayBuffer(8))]) {
    expect(() => registry.replace(crate, Box, view as never)).toThrow('takes an object of field values');
    expect(() => registry.spawner(Box)(view as never)).toThrow('takes an object of field values');
  }
});
