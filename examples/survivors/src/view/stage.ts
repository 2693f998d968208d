import type { Registry } from 'silva-ecs';
import {
  Color,
  DirectionalLight,
  Fog,
  GridHelper,
  HemisphereLight,
  PerspectiveCamera,
  PointLight,
  Scene,
  Vector3,
  WebGLRenderer,
} from 'three';
import { Actors } from './actors.js';

const NIGHT = new Color('#070a1c');
const CAMERA_OFFSET = new Vector3(0, 40, 33);
const LAMP_OFFSET = new Vector3(0, 9, 2);
const GRID_CELL = 4;
const GRID_CELLS = 56;
/** The camera looks ahead, so most of the grid lies there. */
const GRID_AHEAD = 20 * GRID_CELL;

/** The camera, the lights and the ground, which all follow the player. */
export class Stage {
  private readonly renderer = new WebGLRenderer({ antialias: true });
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(45, 1, 10, 300);
  private readonly lamp = new PointLight('#ffe9d0', 60, 0, 1.25);
  private readonly grid = new GridHelper(GRID_CELL * GRID_CELLS, GRID_CELLS, '#18285a', '#18285a');
  private readonly actors: Actors;

  constructor(registry: Registry) {
    const moon = new DirectionalLight('#dde4ff', 2.1);
    moon.position.set(-3, 2.5, 1.5);
    this.actors = new Actors(registry);
    this.scene.background = NIGHT;
    this.scene.fog = new Fog(NIGHT, 55, 140);
    this.scene.add(new HemisphereLight('#8090ff', '#000000', 0.7), moon, this.lamp, this.grid, this.actors);
    this.fitWindow();
    addEventListener('resize', () => this.fitWindow());
  }

  get canvas(): HTMLCanvasElement {
    return this.renderer.domElement;
  }

  draw(): void {
    const { actors, camera } = this;
    actors.update();
    camera.position.addVectors(actors.focus, CAMERA_OFFSET);
    camera.lookAt(actors.focus);
    this.lamp.position.addVectors(actors.focus, LAMP_OFFSET);
    // The ground has no end: the grid moves along by whole cells.
    this.grid.position.copy(actors.focus).divideScalar(GRID_CELL).round().multiplyScalar(GRID_CELL);
    this.grid.position.z -= GRID_AHEAD;
    this.renderer.render(this.scene, camera);
  }

  private fitWindow(): void {
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer.setSize(innerWidth, innerHeight);
    this.camera.aspect = innerWidth / innerHeight;
    this.camera.updateProjectionMatrix();
  }
}
