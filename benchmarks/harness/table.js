const figure = (value) => (typeof value === 'number' ? String(Number(value.toPrecision(3))) : String(value));

export function caseTable({ id, items, results, claims }) {
  const width = Math.max(...Object.keys(results).map((name) => name.length));
  const rows = Object.entries(results).map(([name, { p50, p99, max }]) => {
    const steps = [p50, p99, max].map((ns) => figure(ns / 1e3)).join(' / ');
    return `  ${name.padEnd(width)}  ${figure(p50 / items).padStart(8)} ns an item   step p50 / p99 / max: ${steps} us`;
  });
  const verdicts = claims.map(({ ours, versus, ratio, target }) => {
    const verdict = target === undefined ? '' : `, target ${target}: ${ratio >= target ? 'met' : 'MISSED'}`;
    return `  => ${ours} is ${figure(ratio)} times ${versus}${verdict}`;
  });
  return [id, ...rows, ...verdicts].join('\n');
}

export function readingTable({ id, values }) {
  return [id, ...Object.entries(values).map(([name, value]) => `  ${name}: ${figure(value)}`)].join('\n');
}
