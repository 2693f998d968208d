import {
  AdditiveBlending,
  BoxGeometry,
  BufferGeometry,
  CanvasTexture,
  Color,
  type ColorRepresentation,
  CylinderGeometry,
  Float32BufferAttribute,
  MeshBasicMaterial,
  PlaneGeometry,
  SRGBColorSpace,
} from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';

// Every shape faces along z, and has a radius of about 1.

type Point = [x: number, y: number, z: number];

function painted(shape: BufferGeometry, colour: ColorRepresentation): BufferGeometry {
  const { r, g, b } = new Color(colour);
  const colours = Array.from({ length: shape.attributes.position.count }, () => [r, g, b]);
  return shape.setAttribute('color', new Float32BufferAttribute(colours.flat(), 3));
}

/** Triangles from a peak down to each side of an outline, which goes anticlockwise as seen from above. */
function tent(peak: Point, outline: Point[]): BufferGeometry {
  const corners = outline.flatMap((corner, n) => [peak, corner, outline[(n + 1) % outline.length]]);
  const shape = new BufferGeometry().setAttribute('position', new Float32BufferAttribute(corners.flat(), 3));
  shape.computeVertexNormals();
  return shape;
}

/** Four triangles, since there are thousands of them. */
export const dart = (): BufferGeometry =>
  tent(
    [0, 1, -0.1],
    [
      [0, 0, 1.35],
      [0.95, 0, -0.9],
      [0, 0, -0.45],
      [-0.95, 0, -0.9],
    ],
  );

export const hull = (): BufferGeometry =>
  mergeGeometries([
    painted(new CylinderGeometry(0.95, 1.2, 0.7, 6).translate(0, 0.35, 0), '#dff6ff'),
    painted(new BoxGeometry(0.5, 0.6, 2.4).translate(1.1, 0.3, 0), '#2f8fd0'),
    painted(new BoxGeometry(0.5, 0.6, 2.4).translate(-1.1, 0.3, 0), '#2f8fd0'),
  ]);

export const gun = (): BufferGeometry =>
  mergeGeometries([
    painted(new CylinderGeometry(0.5, 0.7, 0.6, 8), '#19b6f0'),
    painted(new BoxGeometry(0.22, 0.22, 1.7).translate(0.2, 0.1, 1.1), 'white'),
    painted(new BoxGeometry(0.22, 0.22, 1.7).translate(-0.2, 0.1, 1.1), 'white'),
  ]);

export const star = (): BufferGeometry =>
  tent(
    [0, 0.3, 0],
    Array.from({ length: 8 }, (_, n): Point => {
      const [angle, reach] = [(n * Math.PI) / 4, n % 2 ? 0.35 : 1];
      return [Math.sin(angle) * reach, 0, Math.cos(angle) * reach];
    }),
  );

export const tile = (width = 2, length = 2): BufferGeometry => new PlaneGeometry(width, length).rotateX(-Math.PI / 2);

/** Light that adds to what is behind it. Each stop is a distance from the middle, and the brightness there. */
export function glow(...stops: [distance: number, brightness: number][]): MeshBasicMaterial {
  const RADIUS = 128;
  const canvas = new OffscreenCanvas(2 * RADIUS, 2 * RADIUS);
  const pen = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;
  const gradient = pen.createRadialGradient(RADIUS, RADIUS, 0, RADIUS, RADIUS, RADIUS);
  for (const [distance, brightness] of stops) gradient.addColorStop(distance, `hsl(0 0% ${brightness * 100}%)`);
  pen.fillStyle = gradient;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  const map = new CanvasTexture(canvas);
  map.colorSpace = SRGBColorSpace;
  return new MeshBasicMaterial({ map, blending: AdditiveBlending, transparent: true, depthTest: false, fog: false });
}
