const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

// The methods of the built-in collections, by what they do with their receiver and what they return.

export const MUTATORS: ReadonlySet<string> = words(
  'push pop shift unshift splice sort reverse fill copyWithin set add delete clear',
);
/** Mutators that only arrays have, so that their name alone tells that they change their receiver. */
export const ARRAY_MUTATORS: ReadonlySet<string> = words('push pop shift unshift splice');
export const GIVE_ELEMENT: ReadonlySet<string> = words('at get find findLast pop shift reduce reduceRight');
export const GIVE_RECEIVER: ReadonlySet<string> = words('sort reverse fill copyWithin set add subarray valueOf');
export const GIVE_PRIMITIVE: ReadonlySet<string> = words(
  'push unshift delete clear has includes indexOf lastIndexOf findIndex findLastIndex some every forEach ' +
    'hasOwnProperty length size byteLength join toString',
);
/** These return a new list or iterator. */
export const GIVE_LIST: ReadonlySet<string> = words(
  'splice slice filter map flat flatMap concat with toSorted toReversed toSpliced keys values entries next @@iterator',
);

/** Where the definitions are among the arguments of each command: from which position, and up to which. */
export const COMMANDS: ReadonlyMap<string, readonly [from: number, to: number]> = new Map([
  ['emit', [0, 1]],
  ['create', [0, Infinity]],
  ['destroy', [0, 0]],
  ['remove', [1, Infinity]],
  ...['emplace', 'emplaceOrReplace', 'patch', 'increment'].map((name) => [name, [1, 2]] as const),
] as [string, [number, number]][]);

export function isCollectionMethod(name: string): boolean {
  return [GIVE_ELEMENT, GIVE_RECEIVER, GIVE_PRIMITIVE, GIVE_LIST].some((names) => names.has(name));
}

export function isKnownMethod(name: string): boolean {
  if (/^(length|size|byteLength)$/.test(name)) return false;
  return isCollectionMethod(name) || COMMANDS.has(name) || /^(call|apply|bind)$/.test(name);
}
