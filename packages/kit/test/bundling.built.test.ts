import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { root } from '../../../scripts/entries.js';
import { bundlers } from '../../../test/support/bundlers.ts';
import { run, temporaryFolder } from '../../../test/support/package.ts';

let folder = '';
beforeAll(() => {
  folder = temporaryFolder();
  for (const name of ['package.json', 'dist']) {
    cpSync(join(root, name), join(folder, 'node_modules/silva-ecs', name), { recursive: true });
  }
});

function write(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Text that survives minifying, and that only the one part has. */
const MARKS = {
  hashedString: /hashedString\(\) takes/,
  Monostate: /SETTING_MISSING/,
  Locator: /SERVICE_MISSING/,
  ProcessScheduler: /PROCESS_|silva-ecs\.process/,
  ResourceCache: /RESOURCE_/,
  DenseMap: /DenseMap|openLoops|\.cursor/,
  meta: /TYPE_MISSING|MEMBER_MISSING|STRING_TOO_LONG/,
  Registry: /ENTITY_DEAD|WebAssembly/,
};

describe.each(Object.keys(bundlers))('bundled by %s', (bundler) => {
  const bundleOf = (name) =>
    bundlers[bundler](write('entry.js', `import { ${name} as part } from 'silva-ecs/kit'; globalThis.kept = part;`));

  it.each(Object.keys(MARKS).slice(0, -1))('%s brings no other part', async (name) => {
    const code = await bundleOf(name);
    const found = Object.keys(MARKS).filter((part) => MARKS[part].test(code));
    expect(found).toEqual(name === 'meta' ? ['hashedString', 'meta'] : [name]);
  });

  it('leaves nothing of the rest beside the smallest export', async () => {
    expect((await bundleOf('typedKey')).length).toBeLessThan(100);
  });
});

describe('two separately bundled copies', () => {
  /** Runs `host` in a fresh process, with `plugin` as a bundle that has its own copy of the library. */
  async function runWithPlugin(plugin, host) {
    const imports = "import * as kit from 'silva-ecs/kit'; import { component, f32 } from 'silva-ecs';";
    const bundle = async (name, code) => write(`${name}.mjs`, await bundlers.esbuild(write(`${name}.js`, code)));
    const pluginFile = await bundle('plugin', `${imports} export { kit }; ${plugin}`);
    const hostFile = await bundle(
      'host',
      `${imports} const plugin = await import(process.argv[2]);
      if (plugin.kit.meta === kit.meta) throw new Error('There is only one copy.');
      console.log(JSON.stringify((() => { ${host} })()));`,
    );
    return JSON.parse((await run(process.execPath, [hostFile, pathToFileURL(pluginFile).href])).stdout);
  }

  it('have one Monostate store', async () => {
    const host = `const ours = new kit.Monostate();
      ours.set('volume', 3);
      return [ours.get('language'), new plugin.kit.Monostate().get('volume')];`;
    expect(await runWithPlugin("new kit.Monostate().set('language', 'pt');", host)).toEqual(['pt', 3]);
  });

  it('share a meta context once the plugin joins it', async () => {
    const plugin = `class Early {}
      kit.meta.register(Early, 'Early').conversion('number', () => 4).ctor();
      kit.meta.register(component('Position', { x: f32 }));
      export function install(host) {
        kit.meta.join(host);
        class Dragon extends kit.meta.resolve('Monster').class { roar() { return 'hp ' + this.hp; } }
        kit.meta.register(Dragon, 'Dragon').ctor([]).method('roar');
      }`;
    const host = `const { meta } = kit;
      meta.register(class { hp = 1; }, 'Monster').data('hp', { type: 'number' });
      meta.register(component('Position', { x: f32 }));
      const before = meta.tryResolve('Early') !== undefined;
      plugin.install(meta);
      const type = meta.resolve('Dragon'), dragon = type.construct();
      type.set(dragon, 'hp', meta.resolve('Early').construct());
      return [before, type.invoke(dragon, 'roar'), meta.typeOf(dragon).name, type.bases[0] === meta.resolve('Monster')];`;
    expect(await runWithPlugin(plugin, host)).toEqual([false, 'hp 4', 'Dragon', true]);
  });

  it("chain each other's processes", async () => {
    const plugin = 'export class Step extends kit.Process { update() { this.succeed(); } }';
    const host = `const scheduler = new kit.ProcessScheduler();
      scheduler.attach(new plugin.Step()).chain(new plugin.Step());
      scheduler.attach(function* () {}).chain(new plugin.Step()).chain(new plugin.Step());
      return [1, 2, 3].map(() => (scheduler.update(), scheduler.size));`;
    expect(await runWithPlugin(plugin, host)).toEqual([2, 1, 0]);
  });
});
