import { array, component, entity, enumOf, f32, NULL_ENTITY, object, Registry, singleton, u8 } from 'silva-ecs';
import { hashedString, MetaContext, type MetaType } from 'silva-ecs/kit';
import { beforeEach, describe, expect, it } from 'vitest';
import { COLLIDING, failure } from '../support.ts';

class Shape {
  static count = 0;
  label = '';
  get sides() {
    return 0;
  }
  area() {
    return 0;
  }
  static unit() {
    return new Circle(1);
  }
}

class Circle extends Shape {
  constructor(radius) {
    super();
    this.radius = radius;
  }
  area() {
    return 3 * this.radius ** 2;
  }
  grow(by) {
    this.radius += by;
  }
}

class Metres {
  value = 5;
}

const names = (members) => members.map((member) => member.name);
let meta: MetaContext;
let circles: MetaType;
beforeEach(() => {
  meta = new MetaContext();
  circles = meta
    .register(Circle, 'Circle')
    .ctor(['number'])
    .ctor([], { make: () => new Circle(1) })
    .data('radius', { type: 'number', props: { min: 0 } })
    .data('diameter', { get: (circle) => circle.radius * 2 })
    .method('grow', { params: ['number'] })
    .method('grow', { params: [Circle], call: (circle, other) => circle.grow(other.radius) })
    .prop('icon', 'ring').type;
  meta
    .register(Shape, 'Shape')
    .data('label', { type: 'string' })
    .data('sides')
    .data('count', { static: true })
    .method('area')
    .method('unit', { static: true })
    .conversion('string', (shape) => `area ${shape.area()}`)
    .prop('icon', 'blob')
    .prop('menu', 'Shapes');
  meta.register(Metres, 'Metres').conversion('number', (metres) => metres.value);
});

describe('a registered class', () => {
  it('resolves by class, name, id and instance', () => {
    for (const key of [Circle, 'Circle', hashedString('Circle')]) expect(meta.resolve(key)).toBe(circles);
    expect(meta.typeOf(new (class extends Circle {})())).toBe(circles);
    expect([meta.typeOf(null), meta.typeOf({}), new MetaContext().tryResolve(Circle)]).toEqual(
      Array(3).fill(undefined),
    );
    expect(() => meta.resolve('Square')).toThrow(failure('TYPE_MISSING', 'Square'));
    expect(names(meta.types())).toEqual(['Circle', 'Shape', 'Metres']);
  });

  it('is not touched, so it may be frozen', () => {
    const Frozen = Object.freeze(class {});
    Object.freeze(Frozen.prototype);
    expect(meta.register(Frozen, 'Frozen').ctor().prop('a', 1).type.construct()).toStrictEqual(new Frozen());
  });

  it('is constructed by the overload that fits', () => {
    expect([circles.construct(2), circles.construct()]).toStrictEqual([new Circle(2), new Circle(1)]);
    expect(() => circles.construct('2')).toThrow(failure('INVALID_ARGUMENT', 'takes (number) or (), not ("2")'));
    expect(() => meta.resolve(Shape).construct()).toThrow(failure('MEMBER_MISSING'));
  });

  it('gets, sets and invokes by name, inherited members included', () => {
    const circle = new Circle(1);
    circles.set(circle, 'label', 'sun');
    circles.invoke(circle, 'grow', 1);
    circles.invoke(circle, 'grow', new Circle(2));
    expect(['label', 'radius', 'diameter'].map((name) => circles.get(circle, name))).toEqual(['sun', 4, 8]);
    expect(circles.invoke(circle, 'area')).toBe(48);
  });

  it('reaches static members with no instance', () => {
    circles.set(null, 'count', 3);
    expect([Shape.count, circles.invoke(null, 'unit')]).toEqual([3, new Circle(1)]);
  });

  it('describes itself, with its own members over inherited ones', () => {
    meta
      .register(Circle, 'Circle')
      .data('label', { readonly: true })
      .method('area', { props: { own: true } });
    expect(names(circles.data)).toEqual(['radius', 'diameter', 'label', 'sides', 'count']);
    expect(names(circles.data.filter((member) => member.readonly))).toEqual(['diameter', 'label', 'sides']);
    expect(names(circles.methods)).toEqual(['grow', 'grow', 'area', 'unit']);
    expect([circles.data[0].props, circles.methods[2].props]).toEqual([{ min: 0 }, { own: true }]);
    expect(circles.props).toEqual({ icon: 'ring', menu: 'Shapes' });
    expect([names(circles.bases), circles.conversions]).toEqual([['Shape'], ['string']]);
    expect(circles.constructors.map((each) => each.params)).toEqual([['number'], []]);
  });

  it('converts on request, and for arguments and values, preferring an exact overload', () => {
    const circle = circles.construct(new Metres());
    expect([circles.convert(circle, 'string'), circles.convert(circle, Shape)]).toEqual(['area 75', circle]);
    circles.set(circle, 'label', circle);
    expect(circle.label).toBe('area 75');
    meta.register(Circle, 'Circle').method('grow', { params: [Metres], call: () => 'exact' });
    expect(circles.invoke(circle, 'grow', new Metres())).toBe('exact');
    expect(() => circles.convert(circle, 'number')).toThrow(failure('MEMBER_MISSING'));
  });

  it('inherits from a declared base, and refuses a cycle', () => {
    class Tagged {}
    const tagged = meta.register(Tagged, 'Tagged').data('tag');
    meta.register(Shape, 'Shape').base(Tagged);
    const circle = new Circle(1);
    circles.set(circle, 'tag', 7);
    expect([tagged.type.get(circle, 'tag'), circles.is(Tagged), tagged.type.is(circles)]).toEqual([7, true, false]);
    expect(() => tagged.base(Circle)).toThrow(failure('INVALID_ARGUMENT'));
    expect(() => tagged.base(Date)).toThrow(failure('TYPE_MISSING'));
  });

  it('reaches only what is registered, and changes nothing when it refuses', () => {
    const circle = new Circle(1);
    for (const name of ['__proto__', 'constructor', 'toString']) {
      expect(() => circles.set(circle, name, {})).toThrow(failure('MEMBER_MISSING', 'radius, diameter'));
      expect(() => circles.invoke(circle, name)).toThrow(failure('MEMBER_MISSING'));
    }
    expect(() => circles.set(circle, 'radius', '2')).toThrow(failure('INVALID_VALUE', 'Circle.radius'));
    expect(() => circles.set(circle, 'sides', 2)).toThrow(failure('READ_ONLY'));
    expect(() => circles.get(new Shape(), 'radius')).toThrow(failure('INVALID_ARGUMENT'));
    expect(() => circles.invoke(null, 'area')).toThrow(failure('INVALID_ARGUMENT'));
    expect(circle).toStrictEqual(new Circle(1));
  });

  it('keeps one name to one class until it is unregistered', () => {
    expect(() => meta.register(Date, 'Shape')).toThrow(failure('TYPE_EXISTS'));
    expect(() => meta.register(Shape, 'Form')).toThrow(failure('TYPE_EXISTS'));
    expect([meta.unregister('Shape'), meta.unregister('Shape')]).toEqual([true, false]);
    expect(names(circles.data)).toEqual(['radius', 'diameter']);
    expect(meta.register(Date, 'Shape').type.class).toBe(Date);
  });

  it('is not confused with a name of the same hash', () => {
    meta.register(Date, COLLIDING[0]);
    expect(meta.tryResolve(COLLIDING[1])).toBeUndefined();
    expect(() => meta.register(Map, COLLIDING[1])).toThrow(failure('ID_COLLISION'));
  });

  it('refuses a bad description', () => {
    const builder = meta.register(Circle, 'Circle');
    const calls = [
      () => meta.register({}, 'A'),
      () => meta.register(Date),
      () => meta.resolve(null),
      () => meta.join({}),
      () => builder.ctor('number'),
      () => builder.data('a', { type: 'float' }),
      () => builder.method('a', { call: 1 }),
      () => builder.conversion('string'),
    ];
    for (const call of calls) expect(call).toThrow(failure('INVALID_ARGUMENT'));
  });
});

describe('a schema', () => {
  const schema = { hp: u8, mood: enumOf('calm', 'angry'), friends: array(entity, 2), mesh: object() };
  const Unit = component('Unit', schema, { hp: 9 });

  it('is reflected without registration', () => {
    const type = meta.resolve(Unit);
    expect([type.name, type.id, type.definition]).toEqual(['Unit', Unit.id, Unit]);
    expect(Object.fromEntries(type.data.map((member) => [member.name, member.type]))).toEqual(schema);
    const friends = Float64Array.of(NULL_ENTITY, NULL_ENTITY);
    expect(type.construct({ mood: 'angry' })).toEqual({ hp: 9, mood: 'angry', friends, mesh: undefined });
    expect(() => type.construct({ mana: 1 })).toThrow(failure('UNKNOWN_FIELD'));
    expect(() => type.set(type.construct(), 'mood', 'sad')).toThrow(failure('INVALID_VALUE', 'Unit.mood'));
    expect(() => type.get({}, 'hp')).toThrow(failure('INVALID_ARGUMENT'));
  });

  it('edits a registry through live references', () => {
    const registry = new Registry();
    const type = meta.resolve(Unit);
    const unit = registry.spawn().emplace(Unit, type.construct());
    type.set(unit.get(Unit), 'hp', 3);
    expect([unit.get(Unit).hp, type.get(unit.get(Unit), 'mood')]).toEqual([3, 'calm']);
    const Gravity = singleton('Gravity', { g: f32 });
    meta.resolve(Gravity).set(registry.singleton(Gravity), 'g', 2);
    expect(registry.singleton(Gravity).g).toBe(2);
  });

  it('can be registered, to be found by name and annotated', () => {
    expect(meta.tryResolve('Unit')).toBeUndefined();
    meta.register(Unit).data('hp', { props: { max: 20 } });
    expect(meta.resolve('Unit').data[0]).toMatchObject({ type: u8, props: { max: 20 } });
    expect(meta.resolve(component('Unit', schema))).toBe(meta.resolve(Unit.id));
    const Other = component('Unit', { x: f32 });
    expect(names(meta.resolve(Other).data)).toEqual(['x']);
    expect(() => meta.register(Other)).toThrow(failure('TYPE_EXISTS'));
  });
});

describe('joining a context', () => {
  it('moves nothing if any type clashes', () => {
    const plugin = new MetaContext();
    plugin.register(Date, 'Date');
    plugin.register(Map, 'Shape');
    expect(() => plugin.join(meta)).toThrow(failure('TYPE_EXISTS'));
    expect([meta.tryResolve('Date'), plugin.resolve('Shape').class]).toEqual([undefined, Map]);
  });

  it('may be repeated, and follows the host into another', () => {
    const [plugin, outer] = [new MetaContext(), new MetaContext()];
    plugin.join(meta);
    plugin.join(meta);
    meta.join(plugin);
    meta.join(outer);
    plugin.register(Date, 'Date');
    expect(names(outer.types())).toEqual(['Circle', 'Shape', 'Metres', 'Date']);
    expect(() => plugin.join(new MetaContext())).toThrow(failure('INVALID_ARGUMENT'));
  });
});
