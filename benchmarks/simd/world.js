import { Registry, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';

/** A repeatable source of numbers between two bounds. */
function numbers() {
  let state = 1;
  return (low, high) => {
    state = (state * 48271) % 2147483647;
    return low + (state / 2147483647) * (high - low);
  };
}

function size(value) {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object') return Math.abs(value);
  return Object.values(value).reduce((sum, part) => sum + size(part), 0);
}

/** A scene's registry. With a `precision` its system is compiled, and without one it runs as JavaScript. */
export function world({ terms, values, run }, entities, precision) {
  const registry = new Registry({ compiler: precision && simd });
  const any = numbers();
  for (let n = 0; n < entities; n++) {
    const entity = registry.create();
    for (const [Component, fields] of values(any)) registry.emplace(entity, Component, fields);
  }
  registry.addSystem(system('Subject', terms, run, { precision }));
  const [{ backend, reason }] = registry.explain();
  if (precision && backend !== 'simd') throw new Error(reason);

  const sizeOf = (entity) => size(registry.componentsOf(entity).map((each) => registry.get(entity, each).toJSON()));
  return {
    step: () => registry.update(1 / 60),
    checksum: () => [...registry.entities()].reduce((sum, entity) => sum + sizeOf(entity), 0),
  };
}

/** Milliseconds that the compiler adds to `addSystem`, for a copy of the function that it has not seen. */
export function compileTime({ terms, run }, precision) {
  const [plain, compiled] = [undefined, simd].map((compiler) => {
    const registry = new Registry({ compiler });
    const subject = system('Subject', terms, new Function(`return ${run}`)(), { precision });
    registry.addSystem(system('Other', terms, () => {}));
    const start = performance.now();
    registry.addSystem(subject);
    return performance.now() - start;
  });
  return compiled - plain;
}
