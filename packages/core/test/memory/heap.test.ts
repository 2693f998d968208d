import { array, component, f64, Registry, singleton, system } from 'silva-ecs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  contentsOf,
  expectError,
  expectRefusal,
  Frozen,
  growHeap,
  Health,
  loops,
  numbered,
  PAGE,
  Position,
  randomSource,
  Velocity,
} from '../support.js';

const Huge = component('Huge', { cells: array(f64, 64) });
const LIMIT = 1_000_000;

describe('maxBytes', () => {
  it.each([
    ['createMany', (registry) => registry.createMany(100_000, Position)],
    ['createMany with one large component', (registry) => registry.createMany(1, Velocity, Huge)],
    ['instantiateMany', (registry, e) => registry.instantiateMany(100_000, e)],
    ['reserve', (registry) => registry.reserve(100_000, Position)],
    ['emplace', (registry, e) => registry.emplace(e, Huge)],
    ['an emplace that requires more', (registry, e) => registry.emplace(e, Health)],
    ['copy', (registry, e) => registry.copy(new Registry().spawn().emplace(Velocity).emplace(Huge), e)],
    ['singleton', (registry) => registry.singleton(singleton('Grid', { cells: array(f64, LIMIT) }))],
  ])('refuses %s, names the limit, and leaves the registry usable', (_, call) => {
    const registry = new Registry({ maxBytes: LIMIT });
    registry.requires(Health, Huge);
    const [e] = numbered(registry, 3);
    expectRefusal(registry, () => call(registry, e), 'OUT_OF_MEMORY', String(LIMIT), 'maxBytes');
    expect(registry.createMany(5000, Position, Velocity)[0]).toBe(3);
  });

  it('stops create at the limit, and lets it go on once there is room', () => {
    const registry = new Registry({ maxBytes: 200_000 });
    expectError(() => {
      for (let n = 0; n < 100_000; n++) registry.create();
    }, 'OUT_OF_MEMORY');
    const { alive } = registry;
    expect(alive).toBeGreaterThan(PAGE);
    expect(registry.memory().total).toBeLessThanOrEqual(200_000);
    expectRefusal(registry, () => registry.create(), 'OUT_OF_MEMORY', 'entities');
    registry.destroy(0);
    registry.create();
    expect(registry.alive).toBe(alive);
  });

  it('lets one component use the memory that smaller ones gave back', () => {
    const registry = new Registry({ maxBytes: 2_400_000 });
    const handle = registry.spawn();
    const small = Array.from({ length: 60 }, (_, n) => component(`Small${n}`, { v: f64 }));
    for (const C of small) handle.emplace(C);
    expectError(() => handle.emplace(Huge), 'OUT_OF_MEMORY', 'Huge');
    registry.clear(...small);
    expect(handle.getOrEmplace(Huge).cells).toEqual(new Float64Array(64));
  });
});

describe('steady churn', () => {
  function expectSteady(frame) {
    const registry = new Registry();
    registry.addSystem(system('Drift', [Position, Velocity], () => {}));
    numbered(registry, PAGE + 100, Velocity, Health, Frozen);
    const start = registry.memory();
    const sizes = Array.from({ length: 40 }, (_, n) => {
      frame(registry, n);
      registry.update();
      return registry.memory();
    });
    expect(registry.alive).toBe(PAGE + 100);
    // The rows that a chunk covers are not reused until it ends, so two pages may become three.
    expect(Math.max(...sizes.map(({ total }) => total))).toBeLessThan(start.total * 1.5);
    expect(sizes[39].heap).toBe(start.heap);
  }

  it('does not grow the heap when every entity is replaced', () => {
    expectSteady((registry, n) => {
      registry.clear();
      registry.createMany(PAGE + 100, Position, n % 2 ? Velocity : Health);
    });
  });

  it.each(Object.entries(loops))('does not grow the heap from inside %s', (_, loop) => {
    const random = randomSource(1);
    expectSteady((registry) =>
      loop(registry.view(Position), (e) => {
        if (random() < 0.5) return;
        registry.destroy(e);
        const born = registry.spawn().emplace(Position);
        born.emplace(random() < 0.5 ? Velocity : Frozen);
      }),
    );
  });
});

describe('many registries', () => {
  afterEach(() => vi.unstubAllGlobals());

  it('can be made and dropped in a loop, with 500 kept, sharing definitions and nothing else', () => {
    const kept = [];
    for (let n = 0; n < 1000; n++) {
      const registry = new Registry();
      if (n % 4 === 0) registry.register(Velocity);
      const handle = registry.spawn().emplace(Position, { x: n });
      if (n % 2 === 0) kept.push(handle);
    }
    for (const { registry } of kept) registry.view(Position).each((p) => p.x++);
    expect(kept.map((handle) => handle.get(Position).x)).toEqual(kept.map((_, n) => 2 * n + 1));
  });

  it.each([
    ['a phone', { userAgent: 'iPhone Mobile/15E148' }, undefined, 2 ** 29],
    ['a device of 4 GiB', { userAgent: 'Android', deviceMemory: 4 }, undefined, 2 ** 30],
    ['a phone, if maxBytes asks for more', { userAgent: 'iPhone Mobile/15E148' }, 2 ** 31, 2 ** 31],
    ['a phone, if maxBytes asks for all', { userAgent: 'iPhone Mobile/15E148' }, 2 ** 32, 0xffff0000],
    ['a desktop', { userAgent: 'X11', deviceMemory: 8 }, undefined, 0xffff0000],
  ])('reserve what suits %s', (_, navigator, maxBytes, expected) => {
    const Real = WebAssembly.Memory;
    const Memory = vi.fn(function reserve(descriptor) {
      return new Real(descriptor);
    });
    vi.stubGlobal('navigator', navigator);
    vi.stubGlobal('WebAssembly', { Memory });
    new Registry({ maxBytes });
    expect(Memory.mock.calls[0][0].maximum * 65536).toBe(expected);
  });

  it('work on a plain buffer when the engine gives no more WebAssembly memory', () => {
    const fill = (registry) => {
      const first = registry.get(numbered(registry, 100)[5], Position);
      growHeap(registry);
      first.y = 1;
      registry.view(Position).each((p) => p.x++);
      return contentsOf(registry);
    };
    const expected = fill(new Registry());
    const Memory = vi.fn(function refuse() {
      throw new RangeError('could not allocate memory');
    });
    vi.stubGlobal('WebAssembly', { Memory });
    expect(fill(new Registry())).toEqual(expected);
    expect(Memory).toHaveBeenCalled();
  });
});
