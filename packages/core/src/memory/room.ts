/** Returns an array with room for `length` elements. It keeps nothing when it grows. */
export function withRoom<List extends Int32Array | Float64Array>(list: List, length: number): List {
  return list.length >= length ? list : new (list.constructor as new (length: number) => List)(length + (length >> 2));
}
