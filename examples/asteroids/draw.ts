import { type Entity, has, type Registry, read } from 'silva-ecs';
import {
  Bullet,
  Controls,
  Dust,
  HEIGHT,
  Life,
  Position,
  Rock,
  Ship,
  Spark,
  Spin,
  Velocity,
  WIDTH,
} from './components.js';

type Pen = CanvasRenderingContext2D;
type Outline = readonly (readonly [x: number, y: number])[];

const HULL: Outline = [
  [20, 0],
  [-13, 12],
  [-7, 0],
  [-13, -12],
];
const FLAME: Outline = [
  [-11, 5],
  [-30, 0],
  [-11, -5],
];

export function draw(pen: Pen, registry: Registry): void {
  pen.clearRect(0, 0, WIDTH, HEIGHT);
  drawDust(pen, registry);

  registry.view(read(Position), read(Spin), read(Rock)).each((p, spin, { radius }, rock) => {
    const outline = crag(rock, radius);
    // A rock that crosses an edge shows on both sides.
    for (const x of [p.x - WIDTH, p.x, p.x + WIDTH]) {
      for (const y of [p.y - HEIGHT, p.y, p.y + HEIGHT]) {
        const visible = x > -radius && x < WIDTH + radius && y > -radius && y < HEIGHT + radius;
        if (visible) drawShape(pen, outline, x, y, spin.angle, '#b9a6ff');
      }
    }
  });

  registry.view(read(Position), read(Spin), read(Ship), read(Controls)).each((p, spin, ship, controls) => {
    if (controls.thrust) drawShape(pen, FLAME, p.x, p.y, spin.angle, '#ffb347');
    drawShape(pen, HULL, p.x, p.y, spin.angle, '#6ff7e8');
    if (ship.shield === 0) return;
    pen.strokeStyle = `rgb(111 247 232 / ${Math.min(0.6, ship.shield / 2)})`;
    pen.beginPath();
    pen.arc(p.x, p.y, 30, 0, 2 * Math.PI);
    pen.stroke();
  });

  registry.view(read(Position), read(Velocity), Bullet).each((p, v) => drawStreak(pen, p, v, '#eafffd'));
  registry.view(read(Position), read(Velocity), read(Spark), read(Life)).each((p, v, { hue }, { left }) => {
    drawStreak(pen, p, v, `hsl(${hue} 100% 62% / ${Math.min(1, left * 1.5)})`);
  });
}

function drawDust(pen: Pen, registry: Registry): void {
  pen.fillStyle = '#9db4ff66';
  registry.view(read(Position), has(Dust)).chunks((p, { start, end, entities }) => {
    for (let row = start; row < end; row++) {
      const size = entities[row] % 23 === 0 ? 2.2 : 1;
      pen.fillRect(p.x[row], p.y[row], size, size);
    }
  });
}

/** The outline follows from the id, which a saved game keeps. */
function crag(rock: Entity, radius: number): Outline {
  return Array.from({ length: 12 }, (_, corner) => {
    const angle = (corner / 12) * 2 * Math.PI;
    const reach = radius * (0.88 + 0.17 * Math.sin((rock % 997) * 3.7 + corner * corner * 1.9));
    return [Math.cos(angle) * reach, Math.sin(angle) * reach];
  });
}

function drawShape(pen: Pen, outline: Outline, x: number, y: number, angle: number, colour: string): void {
  pen.save();
  pen.translate(x, y);
  pen.rotate(angle);
  pen.beginPath();
  for (const corner of outline) pen.lineTo(...corner);
  pen.closePath();
  pen.fillStyle = '#12112b';
  pen.fill();
  pen.lineJoin = 'round';
  pen.strokeStyle = `${colour}30`;
  pen.lineWidth = 8;
  pen.stroke();
  pen.strokeStyle = colour;
  pen.lineWidth = 2;
  pen.stroke();
  pen.restore();
}

function drawStreak(pen: Pen, p: { x: number; y: number }, v: { x: number; y: number }, colour: string): void {
  pen.strokeStyle = colour;
  pen.lineWidth = 2;
  pen.lineCap = 'round';
  pen.beginPath();
  pen.moveTo(p.x, p.y);
  pen.lineTo(p.x - v.x * 0.025, p.y - v.y * 0.025);
  pen.stroke();
}
