const isPeer = (name) => !/^(silva|bare)/.test(name);

/** The round with the median time. */
export function medianRound(rounds) {
  return rounds.toSorted((a, b) => a.p50 - b.p50)[(rounds.length - 1) >> 1];
}

/** The contenders whose checksum is not the first one's. */
export function dissenters({ tolerance = 0 }, results) {
  const [{ checksum: expected }] = Object.values(results);
  const agrees = (sum) => sum === expected || Math.abs(sum - expected) <= Math.abs(expected) * tolerance;
  return Object.keys(results).filter((name) => !agrees(results[name].checksum));
}

/** Each claim whose two sides ran, with its ratio. */
export function judge({ claims = [] }, results) {
  const [fastestPeer] = Object.keys(results)
    .filter(isPeer)
    .sort((a, b) => results[a].p50 - results[b].p50);
  return claims
    .map((claim) => ({ versus: fastestPeer, ...claim }))
    .filter(({ ours, versus }) => results[ours] && results[versus])
    .map((claim) => ({ ...claim, ratio: results[claim.versus].p50 / results[claim.ours].p50 }));
}
