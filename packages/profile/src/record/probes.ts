import type { Frame, Overhead, Probe, ScheduledSystem } from '../../../core/src/internal.js';

/** A frame has room for one probe. This one stands for several. */
class Probes implements Probe {
  readonly members: readonly Probe[];

  constructor(members: readonly Probe[]) {
    this.members = members;
  }

  frameStarted(): void {
    for (const probe of this.members) probe.frameStarted();
  }

  frameEnded(): void {
    for (const probe of this.members) probe.frameEnded();
  }

  overhead(kind: Overhead, start: number, end: number): void {
    for (const probe of this.members) probe.overhead(kind, start, end);
  }

  systemStarted(scheduled: ScheduledSystem): void {
    for (const probe of this.members) probe.systemStarted(scheduled);
  }

  range(scheduled: ScheduledSystem, thread: number, start: number, end: number): void {
    for (const probe of this.members) probe.range(scheduled, thread, start, end);
  }
}

function probesOf({ probe }: Frame): readonly Probe[] {
  return probe === undefined ? [] : ((probe as Partial<Probes>).members ?? [probe]);
}

function setProbes(frame: Frame, probes: readonly Probe[]): void {
  frame.probe = probes.length > 1 ? new Probes(probes) : probes[0];
}

export function attach(frame: Frame, probe: Probe): void {
  setProbes(frame, [...probesOf(frame), probe]);
}

/** Returns whether the probe was attached. */
export function detach(frame: Frame, probe: Probe): boolean {
  const probes = probesOf(frame);
  setProbes(
    frame,
    probes.filter((other) => other !== probe),
  );
  return probes.includes(probe);
}
