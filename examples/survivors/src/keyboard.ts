/** The keys that are down, by their place on the keyboard, so that WASD works on any layout. */
const held = new Set<string>();

const isDown = (...codes: string[]): boolean => codes.some((code) => held.has(code));

export function listenToKeyboard(onPress: (code: string) => void): void {
  addEventListener('keydown', ({ code, repeat, ctrlKey, metaKey }) => {
    if (ctrlKey || metaKey) return;
    held.add(code);
    if (!repeat) onPress(code);
  });
  addEventListener('keyup', ({ code }) => held.delete(code));
  addEventListener('blur', () => held.clear());
}

export function readDirection(): { x: number; z: number } {
  return {
    x: Number(isDown('KeyD', 'ArrowRight')) - Number(isDown('KeyA', 'ArrowLeft')),
    z: Number(isDown('KeyS', 'ArrowDown')) - Number(isDown('KeyW', 'ArrowUp')),
  };
}
