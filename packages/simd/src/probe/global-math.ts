/** The getter, the function, and enough of their callers to tell how deep the read was. */
const STACK_FRAMES = 5;

/** Calls a function until it reads the global `Math`, and returns an error made at that moment. */
function catchRead(
  run: (...args: never[]) => unknown,
  args: readonly unknown[],
  original: PropertyDescriptor,
): Error | undefined {
  // An engine stops treating a global as a constant once it has been reassigned, but not if it is deleted and redefined.
  const install = (descriptor: PropertyDescriptor): void => {
    Reflect.deleteProperty(globalThis, 'Math');
    Object.defineProperty(globalThis, 'Math', descriptor);
  };
  let read: Error | undefined;
  const get = (): never => {
    install(original);
    read = new Error();
    throw read;
  };
  install({ get, configurable: true });
  try {
    run(...(args as never[]));
  } catch {
    // Either the read, or whatever stopped a function that went on without one.
  } finally {
    if (!read) install(original);
  }
  return read;
}

/** Makes V8's stacks long enough and plain, whatever the program has set. That also spares reading source maps. */
function withPlainStacks(use: () => void): void {
  const settings = { stackTraceLimit: STACK_FRAMES, prepareStackTrace: undefined };
  const saved = Object.keys(settings).flatMap((key) => (key in Error ? [[key, Reflect.get(Error, key)]] : []));
  for (const [key] of saved) Reflect.set(Error, key, Reflect.get(settings, key));
  try {
    use();
  } finally {
    for (const [key, value] of saved) Reflect.set(Error, key, value);
  }
}

/**
 * Whether `Math` in a function's text is the global one, which the text cannot show. The arguments must lead the
 * function to its first mention of it.
 */
export function seesGlobalMath(run: (...args: never[]) => void, args: readonly unknown[]): boolean {
  const original = Object.getOwnPropertyDescriptor(globalThis, 'Math');
  if (!original?.configurable) return false;
  const stacks: string[][] = [];
  withPlainStacks(() => {
    for (const reader of [run, () => Math]) stacks.push(String(catchRead(reader, args, original)?.stack).split('\n'));
  });

  // A stand-in for `Math` may read the global itself, one call deeper. If the function read it, its stack is that of the
  // known reader but for one frame.
  const [actual, expected] = stacks;
  const differing = expected.flatMap((frame, depth) => (frame === actual[depth] ? [] : [depth]));
  return actual.length === expected.length && differing.length === 1 && differing[0] < expected.length - 1;
}
