export { Delegate } from './delegate.js';
export { Dispatcher, type EventKey } from './dispatcher.js';
export { Emitter } from './emitter.js';
export type { Listener } from './listener.js';
export { Signal } from './signal.js';
export type { Connection, Sink } from './sink.js';
