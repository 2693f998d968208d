import { array, bool, component, enumOf, f32, i16, i32, read, singleton, u8 } from 'silva-ecs';

// Each scene is one system and the entities that it runs on. All reach a steady state, so that every frame is alike.

const Position = component('Position', { x: f32, y: f32 });
const Velocity = component('Velocity', { x: f32, y: f32 });
const Force = component('Force', { x: f32, y: f32, drag: f32 });
const Target = component('Target', { x: f32, y: f32, speed: f32 });
const Life = component('Life', { left: f32, span: f32, alpha: f32 });
const Health = component('Health', { points: i32, max: i32, regeneration: i16, poison: u8, down: bool });
const Spin = component('Spin', { angle: f32, rate: f32 });
const Facing = component('Facing', { x: f32, y: f32 });
const Scale = component('Scale', { x: f32, y: f32 });
const Transform = component('Transform', { matrix: array(f32, 6) });
const Mind = component('Mind', { state: enumOf('rest', 'wander'), timer: f32 });
const Arena = singleton('Arena', { width: f32, height: f32 }, { width: 800, height: 600 });

/** `values` gets a source of numbers in a range, and gives one entity's components. */
export const scenes = {
  integrate: {
    terms: [Position, Velocity, read(Force)],
    values: (any) => [place(any), velocity(any), [Force, { x: any(-1, 1), y: any(-1, 1) }]],
    run: (p, v, force, { dt }) => {
      v.x += force.x * dt;
      v.y += force.y * dt;
      p.x += v.x * dt;
      p.y += v.y * dt;
    },
  },
  bounce: {
    terms: [Position, Velocity, read(Arena)],
    values: (any) => [place(any), velocity(any)],
    run: (p, v, arena, { dt }) => {
      p.x += v.x * dt;
      p.y += v.y * dt;
      if (p.x < 0 || p.x > arena.width) {
        v.x = -v.x;
        p.x = Math.min(Math.max(p.x, 0), arena.width);
      }
      if (p.y < 0 || p.y > arena.height) {
        v.y = -v.y;
        p.y = Math.min(Math.max(p.y, 0), arena.height);
      }
    },
  },
  damping: {
    terms: [Velocity, read(Force)],
    values: (any) => [velocity(any), [Force, { drag: any(0.01, 0.5) }]],
    run: (v, force, { dt }) => {
      const kept = Math.max(0, 1 - force.drag * dt);
      v.x = Math.abs(v.x) < 0.001 ? 0 : v.x * kept;
      v.y = Math.abs(v.y) < 0.001 ? 0 : v.y * kept;
    },
  },
  lifetime: {
    terms: [Life],
    values: (any) => [[Life, { left: any(0, 10), span: any(10, 20) }]],
    run: (life, ctx) => {
      life.left -= ctx.dt;
      life.alpha = Math.min(1, life.left / life.span);
      if (life.left <= 0) {
        ctx.commands.destroy(ctx.entity);
        ctx.commands.emplace(ctx.commands.create(), Life, { left: life.span, span: life.span });
      }
    },
  },
  steering: {
    terms: [Velocity, read(Position), read(Target)],
    values: (any) => [place(any), velocity(any), [Target, { x: any(0, 800), y: any(0, 600), speed: any(20, 90) }]],
    run: (v, p, target, { dt }) => {
      const dx = target.x - p.x;
      const dy = target.y - p.y;
      const distance = Math.sqrt(dx * dx + dy * dy);
      if (distance < 1) return;
      const scale = target.speed / distance;
      v.x += (dx * scale - v.x) * dt;
      v.y += (dy * scale - v.y) * dt;
    },
  },
  health: {
    terms: [Health],
    values: (any) => [
      [Health, { points: any(1, 500), max: any(500, 900), regeneration: any(0, 4), poison: any(0, 6) }],
    ],
    run: (health) => {
      if (health.down) {
        health.points += 10;
        health.down = health.points < health.max;
        return;
      }
      health.points = Math.min(health.max, health.points + health.regeneration - health.poison);
      if (health.points <= 0) health.down = true;
    },
  },
  rotation: {
    terms: [Spin, Facing],
    values: (any) => [[Spin, { angle: any(0, 6), rate: any(-3, 3) }], [Facing]],
    run: (spin, facing, { dt }) => {
      spin.angle += spin.rate * dt;
      facing.x = Math.cos(spin.angle);
      facing.y = Math.sin(spin.angle);
    },
  },
  transform: {
    terms: [Transform, read(Position), read(Facing), read(Scale)],
    values: (any) => [
      [Transform],
      place(any),
      [Facing, { x: any(-1, 1), y: any(-1, 1) }],
      [Scale, { x: any(1, 2), y: any(1, 2) }],
    ],
    run: ({ matrix }, p, facing, scale) => {
      matrix[0] = facing.x * scale.x;
      matrix[1] = facing.y * scale.x;
      matrix[2] = -facing.y * scale.y;
      matrix[3] = facing.x * scale.y;
      matrix[4] = p.x;
      matrix[5] = p.y;
    },
  },
  wander: {
    terms: [Mind, Velocity],
    values: (any) => [[Mind, { timer: any(0, 3) }], velocity(any)],
    run: (mind, v, ctx) => {
      mind.timer -= ctx.dt;
      if (mind.timer > 0) return;
      mind.timer = 1 + ctx.random() * 2;
      mind.state = mind.state === 'rest' ? 'wander' : 'rest';
      const speed = mind.state === 'wander' ? 40 : 0;
      v.x = (ctx.random() - 0.5) * speed;
      v.y = (ctx.random() - 0.5) * speed;
    },
  },
};

const place = (any) => [Position, { x: any(0, 800), y: any(0, 600) }];
const velocity = (any) => [Velocity, { x: any(-90, 90), y: any(-90, 90) }];
