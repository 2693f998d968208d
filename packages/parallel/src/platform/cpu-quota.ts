/** The folders of a control group and of all its ancestors. A container may see only the last, as its own. */
function lineage(mount: string, group: string): string[] {
  const names = group.split('/').filter(Boolean);
  return Array.from({ length: names.length + 1 }, (_, n) => [mount, ...names.slice(0, n)].join('/'));
}

/**
 * How many processors' worth of time Linux's control groups allow this process, or `Infinity`. Node 20 counts the host's
 * processors whatever the quota. `read` gives a file's text, or '' if there is no such file.
 */
export function cpuQuota(read: (path: string) => string): number {
  let least = Infinity;
  for (const [, controllers, group] of read('/proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)) {
    const unified = controllers === '';
    if (!unified && !controllers.split(',').includes('cpu')) continue;
    for (const folder of lineage(unified ? '/sys/fs/cgroup' : '/sys/fs/cgroup/cpu', group)) {
      const [quota, period] = unified
        ? read(`${folder}/cpu.max`).split(' ')
        : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
      // No quota is written as "max" or as -1.
      const processors = Number(quota) / Number(period);
      if (processors > 0) least = Math.min(least, processors);
    }
  }
  return least;
}
