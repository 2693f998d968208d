import type { Endpoint } from 'comlink';

/** A worker or a port of `node:worker_threads`. */
export interface NodePort {
  on(event: 'message', listener: (data: unknown) => void): unknown;
  postMessage(message: unknown): void;
}

/** One listener on the port for its whole life: adding another to a `Worker` would keep the process alive again. */
export function endpointOf(port: NodePort): Endpoint {
  const listeners = new Set<EventListener>();
  port.on('message', (data) => {
    for (const listener of [...listeners]) listener({ data } as MessageEvent);
  });
  return {
    postMessage: (message) => port.postMessage(message),
    addEventListener: (_, listener) => listeners.add(listener as EventListener),
    removeEventListener: (_, listener) => listeners.delete(listener as EventListener),
  };
}
