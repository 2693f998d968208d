import { Registry, system } from 'silva-ecs';
import { simd } from 'silva-ecs/simd';
import { expectCompiled } from '../harness/compiled.js';
import { numbers } from '../harness/numbers.js';

export const DT = 1 / 60;

export function size(value) {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object') return Math.abs(value);
  return Object.values(value).reduce((sum, part) => sum + size(part), 0);
}

/** A scene's registry. With a `precision` its system is compiled, and without one it runs as JavaScript. */
export function world({ terms, values, run, uses, result, start, unpacked, mayStayInJavaScript }, entities, precision) {
  const registry = new Registry({ compiler: precision && simd, autoPack: !unpacked });
  const any = numbers();
  const made = [];
  while (made.length < entities) {
    made.push(registry.create());
    for (const [Component, fields] of values(any, made)) registry.emplace(made.at(-1), Component, fields);
  }
  registry.addSystem(system('Subject', terms, run, { precision, uses }));
  const written = result && registry.singleton(result);

  const sizeOf = (entity) => size(registry.componentsOf(entity).map((each) => registry.get(entity, each).toJSON()));
  return {
    step() {
      if (written) Object.assign(written, start);
      registry.update(DT);
    },
    checksum: () =>
      [...registry.entities()].reduce((sum, entity) => sum + sizeOf(entity), size(written?.toJSON() ?? 0)),
    dispose: () => precision && !mayStayInJavaScript && expectCompiled(registry),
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
