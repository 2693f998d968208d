import { quat, vec3 } from 'gl-matrix';
import { read, system } from 'silva-ecs';
import * as THREE from 'three';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { clamp, damp, defineSystem, easing, length, maths, Spring, scaledBy } from './barrel.js';
import { Position, Velocity } from './components.js';
import halve from './maths.js';
import { DRAG, Mood, type Point, state, tuning } from './settings.js';
import styles from './styles.js';

const GRAVITY = 9.8;

const Constants = system('Constants', [Velocity], (v, { dt }) => {
  v.y = (v.y - GRAVITY * dt) * DRAG;
  if (state.mood === Mood.Angry) v.x *= 1.5;
});

function steer(v: Point, p: Point, { dt }: { dt: number }): void {
  if (!tuning.enabled) return;
  const toward = { x: tuning.goal.x - p.x, y: tuning.goal.y - p.y };
  v.x = damp(v.x + clamp(toward.x / length(toward)) * tuning.pull * dt);
  v.y = maths.damp(v.y + halve(easing.smooth(toward.y)));
}
const Helpers = defineSystem('Helpers', [Velocity, read(Position)], steer);

function scaling(name: string, factor: number) {
  const scale = scaledBy(factor);
  const twice = (value: number): number => scale(scale(value));
  return system(name, [Velocity], (v) => {
    v.z = twice(v.z);
  });
}

const spring = new Spring(3);
const Classes = system('Classes', [Velocity, read(Position)], (v, p) => {
  v.x += spring.force(p.x) + new Spring(p.y).force(0.01);
});

const scratch = new Vector3();
const turn = new Quaternion().setFromAxisAngle(new Vector3(0, 0, 1), 0.1);
const frame = new Matrix4().makeRotationX(0.2).setPosition(0.1, 0, 0);
const Three = system('Three', [Position, read(Velocity)], (p, v, { dt }) => {
  const step = new THREE.Vector3(v.x, v.y, v.z).clampLength(0, 20);
  scratch.set(p.x, p.y, p.z).addScaledVector(step, dt).applyQuaternion(turn).applyMatrix4(frame);
  p.x = THREE.MathUtils.clamp(scratch.x, -100, 100);
  p.y = scratch.y;
  p.z = scratch.z;
});

const heading = vec3.create();
const tilt = quat.setAxisAngle(quat.create(), [0, 1, 0], 0.3);
const GlMatrix = system('GlMatrix', [Velocity], (v) => {
  vec3.normalize(heading, vec3.fromValues(v.x, v.y, v.z));
  vec3.transformQuat(heading, heading, tilt);
  v.x += heading[0];
  v.z += vec3.len(heading) * heading[2];
});

export const systems = [Constants, Helpers, scaling('Closures', 1.01), Classes, Three, GlMatrix, ...styles];
