import { describe } from 'vitest';
import { testRandomFunctions } from './support/differential.js';

describe("in the engine's baseline tier, random functions", () => testRandomFunctions(0.6, 0));
