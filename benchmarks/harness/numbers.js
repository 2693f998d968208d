/** A repeatable source of numbers between two bounds. */
export function numbers() {
  let state = 1;
  return (low, high) => {
    state = (state * 48271) % 2147483647;
    return low + (state / 2147483647) * (high - low);
  };
}
