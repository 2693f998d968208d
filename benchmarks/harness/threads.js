const SPREAD_MS = 100;
const SPREAD_TRIES = 80;

/** Some kernels keep a new thread on its creator's core for seconds. This steps until two cores are in use, or gives up. */
export async function spreadThreads(step) {
  for (let tries = 0; tries < SPREAD_TRIES; tries++) {
    const [before, start] = [process.cpuUsage(), performance.now()];
    while (performance.now() - start < SPREAD_MS) step();
    if (process.cpuUsage(before).user / 1000 > 1.7 * (performance.now() - start)) return;
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
