import { type Registry, read } from 'silva-ecs';
import { HEIGHT, Position, Velocity, WIDTH } from './systems.js';

// Each column of the registry is one attribute, so nothing is interleaved or copied on the way to WebGL.
const VERTEX_SHADER = `#version 300 es
layout(location = 0) in float x;
layout(location = 1) in float y;
layout(location = 2) in float vx;
layout(location = 3) in float vy;
uniform vec2 scale;
uniform float size;
flat out vec2 heading;
flat out vec3 colour;
void main() {
  heading = normalize(vec2(vx, vy) + 1e-4);
  vec3 across = mix(vec3(0.95, 0.25, 0.62), vec3(0.10, 0.78, 0.95), heading.x * 0.5 + 0.5);
  vec3 along = heading.y > 0.0 ? vec3(0.36, 0.30, 1.0) : vec3(1.0, 0.68, 0.25);
  colour = mix(across, along, heading.y * heading.y);
  gl_Position = vec4((vec2(x, y) - vec2(${WIDTH / 2}, ${HEIGHT / 2})) * scale, 0.0, 1.0);
  gl_PointSize = size;
}`;

// A dart inside the point's square: bright at the head, and fading to the tail.
const FRAGMENT_SHADER = `#version 300 es
precision mediump float;
uniform float glow;
flat in vec2 heading;
flat in vec3 colour;
out vec4 pixel;
void main() {
  vec2 at = gl_PointCoord * 2.0 - 1.0;
  float ahead = dot(at, heading);
  float aside = abs(at.x * heading.y - at.y * heading.x);
  float body = (1.0 - smoothstep(0.02, 0.26, aside)) * smoothstep(-1.0, 0.6, ahead) * (1.0 - smoothstep(0.7, 1.0, ahead));
  pixel = vec4((colour + 0.06) * body * glow, 1.0);
}`;

const BOID_SIZE = 10;
const BYTES = Float32Array.BYTES_PER_ELEMENT;

function link(gl: WebGL2RenderingContext): WebGLProgram {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTEX_SHADER],
    [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
  ] as const) {
    const shader = gl.createShader(type) as WebGLShader;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`WebGL: ${gl.getProgramInfoLog(program)}`);
  return program;
}

/** Draws the boids so that the sky covers the canvas. */
export class Renderer {
  private readonly gl: WebGL2RenderingContext;
  private readonly buffers: WebGLBuffer[];
  private readonly uniforms: (WebGLUniformLocation | null)[];

  constructor(private readonly canvas: HTMLCanvasElement) {
    const gl = canvas.getContext('webgl2', { alpha: false, antialias: false, depth: false });
    if (!gl) throw new Error('This browser has no WebGL 2.');
    const program = link(gl);
    this.gl = gl;
    this.uniforms = ['scale', 'size', 'glow'].map((name) => gl.getUniformLocation(program, name));
    this.buffers = [0, 1, 2, 3].map((location) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, 1, gl.FLOAT, false, 0, 0);
      return buffer;
    });
    gl.useProgram(program);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_COLOR);
    gl.clearColor(0.016, 0.024, 0.055, 1);
  }

  /** CSS pixels for one unit of the sky. */
  private get zoom(): number {
    return Math.max(this.canvas.clientWidth / WIDTH, this.canvas.clientHeight / HEIGHT);
  }

  /** The place in the sky under a pointer. */
  locate({ offsetX, offsetY }: PointerEvent): { x: number; y: number } {
    const { canvas, zoom } = this;
    return {
      x: WIDTH / 2 + (offsetX - canvas.clientWidth / 2) / zoom,
      y: HEIGHT / 2 + (offsetY - canvas.clientHeight / 2) / zoom,
    };
  }

  draw(registry: Registry): void {
    const { gl, canvas, buffers } = this;
    const density = Math.min(devicePixelRatio, 2);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * density));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });

    for (const buffer of buffers) {
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ARRAY_BUFFER, registry.alive * BYTES, gl.STREAM_DRAW);
    }
    let drawn = 0;
    registry.view(read(Position), read(Velocity)).chunks((p, v, { start, end }) => {
      [p.x, p.y, v.x, v.y].forEach((column, n) => {
        gl.bindBuffer(gl.ARRAY_BUFFER, buffers[n]);
        gl.bufferSubData(gl.ARRAY_BUFFER, drawn * BYTES, column as Float32Array, start, end - start);
      });
      drawn += end - start;
    });

    const [scale, size, glow] = this.uniforms;
    const pixels = this.zoom * density;
    gl.viewport(0, 0, width, height);
    gl.uniform2f(scale, (2 * pixels) / width, (-2 * pixels) / height);
    gl.uniform1f(size, BOID_SIZE * pixels);
    gl.uniform1f(glow, Math.min(0.9, Math.sqrt(22_000 / drawn)));
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.drawArrays(gl.POINTS, 0, drawn);
  }
}
