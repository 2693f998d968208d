export { StateMachine } from './machine.js';
export { State } from './state.js';
