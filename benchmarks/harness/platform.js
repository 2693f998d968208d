function probe() {
  try {
    return new Function('return true')();
  } catch {
    return false;
  }
}

/** False under Node's --disallow-code-generation-from-strings, and under a strict Content-Security-Policy. */
export const CAN_GENERATE_CODE = probe();
