// biome-ignore lint/suspicious/noImportCycles: the plugin must cope with one.
import { BEND } from './styles.js';

// This module runs before the one that it imports.
export const bend = (x: number): number => x * BEND;
