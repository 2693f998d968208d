import { setFlagsFromString } from 'node:v8';
import { afterAll, beforeAll, describe } from 'vitest';
import { testRandomFunctions } from './support/differential.js';

// A kernel that is called three times would never reach the engine's optimising compiler.
beforeAll(() => setFlagsFromString('--no-liftoff'));
afterAll(() => setFlagsFromString('--liftoff'));

describe("in the engine's optimising tier, random functions", () => testRandomFunctions(0.4, 1));
