import { createElement as h } from 'react';
import { renderToString } from 'react-dom/server';
import { changed, component, f32, Registry, singleton, without } from 'silva-ecs';
import { RegistryProvider, useComponent, useSingleton, useView } from 'silva-ecs/react';
import { describe, expect, it } from 'vitest';

const Size = component('Size', { value: f32 });
const Unused = component('Unused');
const Scale = singleton('Scale', { by: f32 }, { by: 2 });

const render = (registry, Inner) => renderToString(h(RegistryProvider, { registry }, h(Inner)));

describe('on a server', () => {
  it('the hooks give the present values', () => {
    const registry = new Registry();
    const handles = [3, 4].map((value) => registry.spawn().emplace(Size, { value }));
    const Page = () => {
      const sizes = [useComponent(handles[1], Size), useComponent(undefined, Size)];
      return JSON.stringify([useView(Size, without(Unused)), sizes[0].value * useSingleton(Scale).by, sizes[1]]);
    };
    expect(render(registry, Page)).toBe('[[0,1],8,null]');
  });

  it('useComponent registers nothing', () => {
    const registry = new Registry();
    const id = registry.create();
    expect(render(registry, () => typeof useComponent(id, Size))).toBe('undefined');
    expect(registry.components()).toEqual([]);
  });
});

describe('bad input', () => {
  it.each([
    [() => useView(changed(Size)), 'cannot take added() or changed()'],
    [() => useComponent(0, Scale), 'the singleton Scale'],
    [() => useComponent(new Registry().spawn(), Size), 'belongs to another registry'],
    [() => useComponent(0, Size, Unused), 'useComponent() takes one definition'],
    [() => useSingleton(Scale, singleton('Wind', {})), 'useSingleton() takes one definition'],
    [() => useSingleton(Size), 'the component Size'],
  ])('%s is refused', (Inner, message) => {
    expect(() => render(new Registry(), Inner)).toThrow(message);
  });

  it('names a missing provider or registry', () => {
    expect(() => renderToString(h(() => useView(Size)))).toThrow('outside a <RegistryProvider');
    expect(() => render(undefined, () => '')).toThrow('Expected a Registry');
  });
});
