import { cases as structural } from './structural.js';
import { cases as inSystems } from './system-cases.js';

export const cases = [...structural, ...inSystems];
