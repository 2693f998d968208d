import { has, type Registry, read } from 'silva-ecs';
import {
  Color,
  Group,
  MeshBasicMaterial,
  MeshLambertMaterial,
  OctahedronGeometry,
  Vector3,
  type Vector3Like,
} from 'three';
import {
  Blade,
  Body,
  Bullet,
  Enemy,
  Focus,
  Health,
  Lifetime,
  Nova,
  Pickup,
  Player,
  Position,
  Progress,
  Spark,
  Turret,
  Velocity,
} from '../game/components.js';
import { HORDE_SIZE, MOST_BLADES, STEP, tuning } from '../game/settings.js';
import { Batch } from './batch.js';
import { dart, glow, gun, hull, star, tile } from './shapes.js';

const COLOURS = {
  crawler: new Color('#e01e6e'),
  crushed: new Color('#5a1fd0'),
  runner: new Color('#ff8a1e'),
  brute: new Color('#b98cff'),
  hit: new Color('white').multiplyScalar(3),
  gem: new Color('#3dff8a'),
  heart: new Color('#ffffff'),
  fire: new Color('#ffd76b'),
  spark: new Color('#ff7a45'),
  energy: new Color('#3cdcff'),
};

const point = new Vector3();
const colour = new Color();

const headingOf = ({ x, z }: Vector3Like): number => Math.atan2(x, z);

/** All that moves. It only reads the registry. */
export class Actors extends Group {
  /** Where the player is drawn. */
  readonly focus = new Vector3();
  private readonly enemies = new Batch(dart(), new MeshLambertMaterial(), HORDE_SIZE);
  private readonly hulls = new Batch(hull(), new MeshLambertMaterial({ vertexColors: true, flatShading: true }), 1);
  private readonly guns = new Batch(gun(), new MeshLambertMaterial({ vertexColors: true, flatShading: true }), 1);
  private readonly blades = new Batch(star(), new MeshLambertMaterial({ emissive: '#1590b0' }), MOST_BLADES);
  private readonly pickups = new Batch(new OctahedronGeometry(), new MeshBasicMaterial(), 1000);
  private readonly tracers = new Batch(tile(0.55, 3), glow([0, 1], [0.45, 0.9], [1, 0]), 1000);
  private readonly lights = new Batch(tile(), glow([0, 1], [0.25, 0.45], [1, 0]), 8000);
  private readonly rings = new Batch(tile(), glow([0.5, 0], [0.88, 0.4], [0.96, 1], [1, 0]), 4);
  /** How long before the end of the last step the picture is. Drawing there keeps motion even on any display. */
  private lag = 0;

  constructor(private readonly registry: Registry) {
    super();
    this.add(this.enemies, this.hulls, this.guns, this.blades, this.pickups, this.tracers, this.lights, this.rings);
  }

  update(): void {
    this.lag = (1 - this.registry.fixedAlpha) * STEP;
    this.focus.copy(this.registry.singleton(Focus));
    for (const batch of this.children as Batch[]) batch.begin();
    this.placePlayer();
    this.placeEnemies();
    this.placePickups();
    this.placeEffects();
  }

  private between(position: Vector3Like, velocity: Vector3Like): Vector3 {
    return point.copy(position).addScaledVector(velocity, -this.lag);
  }

  private placePlayer(): void {
    const { registry } = this;
    const { seconds } = registry.singleton(Progress);
    for (const [, position, velocity] of registry.view(read(Position), read(Velocity), has(Player))) {
      this.focus.copy(this.between(position, velocity));
      this.hulls.place(this.focus, 1, headingOf(velocity));
      this.lights.place(this.focus, 4, 0, colour.copy(COLOURS.energy).multiplyScalar(0.2));
      registry.view(read(Position), read(Turret)).each((position, { angle }) => {
        this.guns.place(this.between(position, velocity), 1, angle);
      });
      registry.view(read(Position), has(Blade)).each((position) => {
        this.blades.place(this.between(position, velocity), tuning.blade.radius, seconds * 14);
        this.lights.place(point, 2.4, 0, colour.copy(COLOURS.energy).multiplyScalar(0.5));
      });
    }
  }

  private placeEnemies(): void {
    this.registry
      .view(read(Position), read(Velocity), read(Enemy), read(Body), read(Health))
      .each((position, velocity, { breed, squeeze }, { radius }, { flash }) => {
        colour.copy(COLOURS[breed]);
        if (breed === 'crawler') colour.lerp(COLOURS.crushed, Math.min(squeeze * 2, 1));
        colour.lerp(COLOURS.hit, flash);
        // In a crush the velocity is mostly jostling, so each also leans toward the player.
        const angle = headingOf(point.subVectors(this.focus, position).setLength(2).add(velocity));
        this.enemies.place(this.between(position, velocity), radius, angle, colour);
      });
  }

  private placePickups(): void {
    this.registry
      .view(read(Position), read(Velocity), read(Pickup), read(Lifetime))
      .each((position, velocity, { kind }, { left }) => {
        const size = (kind === 'heart' ? 0.7 : 0.33) * Math.min(left, 1);
        this.pickups.place(this.between(position, velocity).setY(0.8), size, left * 3, COLOURS[kind]);
        this.lights.place(point, size * 3.5, 0, colour.copy(COLOURS[kind]).multiplyScalar(0.6));
      });
  }

  private placeEffects(): void {
    const { registry } = this;
    registry.view(read(Position), read(Velocity), has(Bullet)).each((position, velocity) => {
      this.tracers.place(this.between(position, velocity), 1, headingOf(velocity), COLOURS.fire);
    });
    registry.view(read(Position), read(Velocity), read(Lifetime), has(Spark)).each((position, velocity, { left }) => {
      this.lights.place(
        this.between(position, velocity),
        left * 1.1,
        0,
        colour.lerpColors(COLOURS.spark, COLOURS.fire, left),
      );
    });
    registry.view(read(Position), read(Nova), read(Lifetime)).each((position, { radius }, { left }) => {
      this.rings.place(position, radius, 0, colour.copy(COLOURS.energy).multiplyScalar(Math.min(left * 6, 1)));
    });
  }
}
