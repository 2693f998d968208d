import {
  type BufferGeometry,
  Color,
  DynamicDrawUsage,
  InstancedBufferAttribute,
  InstancedMesh,
  type Material,
  Matrix4,
  Vector3,
  type Vector3Like,
} from 'three';

const WHITE = new Color('white');

const matrix = new Matrix4();
const scale = new Vector3();

/** Many copies of one shape, listed afresh each frame and drawn in one call. */
export class Batch extends InstancedMesh {
  declare instanceColor: InstancedBufferAttribute;

  constructor(geometry: BufferGeometry, material: Material, capacity: number) {
    super(geometry, material, capacity);
    this.instanceMatrix.setUsage(DynamicDrawUsage);
    this.instanceColor = new InstancedBufferAttribute(new Float32Array(capacity * 3), 3).setUsage(DynamicDrawUsage);
    // three.js computes the bounds only once.
    this.frustumCulled = false;
  }

  begin(): void {
    this.count = 0;
    this.instanceMatrix.needsUpdate = true;
    this.instanceColor.needsUpdate = true;
  }

  /** Copies beyond the capacity are left out. */
  place({ x, y, z }: Vector3Like, size: number, angle = 0, colour = WHITE): void {
    if (this.count === this.instanceMatrix.count) return;
    this.setMatrixAt(this.count, matrix.makeRotationY(angle).scale(scale.setScalar(size)).setPosition(x, y, z));
    this.setColorAt(this.count++, colour);
  }
}
