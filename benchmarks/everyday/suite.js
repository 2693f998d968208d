import { cases as structural } from './structural.js';

export const cases = [...structural];
