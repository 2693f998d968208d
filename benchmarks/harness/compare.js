// A case's record is { id, items, tolerance, claims, results }, where `results` maps each contender to
// { checksum, p50, p99, max, frames?, items?, aside?, tolerance? } or, if it gave no figure, to { absent, reason }.
// Under --baseline, each of our results has the other build's as its `baseline`.

export const isOurs = (name) => name.startsWith('silva');
const isPeer = (name, { aside }) => !isOurs(name) && !name.startsWith('bare') && !aside;

/** Nanoseconds an item; NaN for a contender that was not timed. */
export const perItem = ({ items, results }, name) => results[name]?.p50 / (results[name]?.items ?? items);

/** The round with the median time. One that gave no figure, or another checksum, is not averaged away. */
export function medianRound(rounds) {
  const absent = rounds.find((round) => round.absent);
  if (absent) return absent;
  const median = rounds.toSorted((a, b) => a.p50 - b.p50)[(rounds.length - 1) >> 1];
  return rounds.every(({ checksum }) => checksum === median.checksum) ? median : { ...median, checksum: NaN };
}

/** The contenders whose checksum is missing, or is not that of the first one that ran. */
export function dissenters({ tolerance = 0, results }) {
  const ran = Object.entries(results).filter(([, { absent }]) => !absent);
  const expected = ran[0]?.[1].checksum;
  const agrees = ({ checksum: sum, tolerance: allowed = tolerance }) =>
    sum !== undefined && sum !== null && (sum === expected || Math.abs(sum - expected) <= Math.abs(expected) * allowed);
  return ran.filter(([, result]) => !agrees(result)).map(([name]) => name);
}

/** Each claim whose two sides were timed, with its ratio. Unequal work has no ratios. */
export function judge(record) {
  if (dissenters(record).length > 0) return [];
  const timed = (name) => perItem(record, name) > 0;
  const [fastestPeer] = Object.keys(record.results)
    .filter((name) => isPeer(name, record.results[name]) && timed(name))
    .sort((a, b) => perItem(record, a) - perItem(record, b));
  return (record.claims ?? [])
    .map((claim) => ({ ...claim, versus: claim.versus ?? fastestPeer }))
    .filter(({ ours, versus }) => timed(ours) && timed(versus))
    .map((claim) => ({ ...claim, ratio: perItem(record, claim.versus) / perItem(record, claim.ours) }));
}

/** Whether a contender ran on both builds, and they gave different checksums. */
export function leavesBaseline({ tolerance, results }, name) {
  const { baseline, ...ours } = results[name];
  return baseline !== undefined && dissenters({ tolerance, results: { ours, baseline } }).includes('baseline');
}

/** What makes a run fail. A missed target does not, and neither does a peer that is too slow or lacks a feature. */
export function faults({ cases, readings }) {
  const ofCase = (record) => [
    ...dissenters(record).map((name) => `${record.id}: ${name} has another checksum, ${record.results[name].checksum}`),
    ...Object.entries(record.results)
      .filter(([name, { absent }]) => absent === 'failed' || (absent && isOurs(name)))
      .map(([name, { absent, reason }]) => `${record.id}: ${name} ${absent}: ${reason}`),
  ];
  const ofReading = ({ id, absent, reason }) => (absent ? [`${id} ${absent}: ${reason}`] : []);
  return [...cases.flatMap(ofCase), ...readings.flatMap(ofReading)];
}
