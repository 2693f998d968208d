export type { Codec, Codecs } from './codecs.js';
export { checksum } from './save/checksum.js';
export type { SnapshotOptions } from './save/selection.js';
