import type { Kernel } from '../kernel/kernel.js';
import type { Copy } from '../outer/copy.js';
import type { Examine, Survey } from '../outer/survey.js';
import type { System } from '../system/system.js';
import { type Footprint, NO_FOOTPRINT, sameFootprint } from './footprint.js';

/** What a plan knows of a system before outer state is considered. */
interface Setting {
  /** Where it could run. */
  readonly placement: 'split' | 'single' | 'main';
  readonly examine: Examine | undefined;
  /** Each worker's outer values for it; `undefined` without a pool. */
  readonly copies: readonly Copy[] | undefined;
  /** Why the workers lack its function, if they do. They can still run its kernel. */
  readonly absence: string | undefined;
}

/** The most runs for which a system that keeps coming back to the main thread stays there without a check. */
const LONGEST_REST = 255;

const NO_PARSER = 'its outer variables cannot be checked, because the parser (acorn) did not load';

const quote = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(', ');

/** Keeps a system's footprint up to date with its kernel and its outer values. */
export class OuterCheck {
  footprint: Footprint = NO_FOOTPRINT;
  setting: Setting | undefined = undefined;
  private readonly system: System;
  private survey: Survey | undefined = undefined;
  private outdated = false;
  private kernel: Kernel | undefined = undefined;
  /** Why its JavaScript must run on the main thread. */
  private problem: string | undefined = undefined;
  // A new survey or a new plan costs far more than a check, and the main thread is always right. So each time that a
  // system has to leave the workers or be surveyed again, it rests there for longer.
  private rest = 0;
  private nextRest = 0;
  private calmRuns = 0;

  constructor(system: System) {
    this.system = system;
  }

  /** Takes the setting of a new plan. The footprint stays that of the system's last turn unless the setting is new. */
  settle(setting: Setting, kernel: Kernel | undefined): void {
    const old = this.setting;
    if (
      old?.placement === setting.placement &&
      old.examine === setting.examine &&
      old.copies === setting.copies &&
      old.absence === setting.absence
    )
      return;
    this.setting = setting;
    this.check(kernel, true);
  }

  /** Has the next check go by these copies. */
  compareWith(copies: readonly Copy[]): void {
    if (this.setting !== undefined && this.setting.copies !== copies) this.setting = { ...this.setting, copies };
  }

  /** Looks at the outer values as they are now. Unless `afresh`, a system that is resting stays where it is. */
  check(kernel: Kernel | undefined, afresh: boolean): Footprint {
    const { survey, problem, outdated, setting } = this;
    if (setting === undefined) return this.footprint;
    const runsScript = kernel === undefined || kernel.defers === 'rows';
    if (setting.placement !== 'main' && setting.examine !== undefined) {
      if (this.system.uses === undefined) this.survey ??= setting.examine(this.system.run, undefined);
      else if (runsScript) this.compare(setting, kernel !== undefined, afresh);
    }
    const same =
      kernel === this.kernel && survey === this.survey && problem === this.problem && outdated === this.outdated;
    if (same && !afresh) return this.footprint;
    this.kernel = kernel;
    const footprint = this.derive(setting, kernel);
    if (!sameFootprint(footprint, this.footprint)) this.footprint = footprint;
    return this.footprint;
  }

  private compare({ examine, copies }: Setting, compiled: boolean, afresh: boolean): void {
    const resting = this.rest > 0 && !afresh;
    if (compiled || !resting) this.outdated ||= this.survey?.isCurrent() !== true;
    if (resting) {
      this.rest--;
      return;
    }
    const unsettled = this.outdated || this.problem === undefined;
    if (this.outdated) this.survey = (examine as Examine)(this.system.run, this.system.uses);
    const survey = this.survey as Survey;
    this.outdated = false;
    this.problem = survey.hazard ?? (copies && survey.differenceFrom(copies));
    this.rest = 0;
    if (this.problem !== undefined && unsettled && !afresh) {
      this.rest = this.nextRest;
      this.nextRest = Math.min(this.nextRest * 2 + 1, LONGEST_REST);
      this.calmRuns = 0;
    } else if (this.nextRest > 0 && ++this.calmRuns > LONGEST_REST) {
      this.nextRest = 0;
    }
  }

  private derive({ placement, examine, copies, absence }: Setting, kernel: Kernel | undefined): Footprint {
    const { survey } = this;
    const problem = this.problem ?? absence;
    const outer = kernel?.outer;
    const declared = this.system.uses !== undefined;
    const base = outer
      ? { ...NO_FOOTPRINT, reads: outer.reads, outputs: outer.writes, readsAhead: true }
      : NO_FOOTPRINT;
    const anything = { reads: new Set(['*']), script: 'writes' } as const;
    const pinned = (pin: string | undefined): Footprint => ({ ...base, ...anything, pin });

    if (!declared && survey?.hazard !== undefined) return pinned(survey.hazard);
    if (kernel && kernel.defers !== 'rows') {
      if (kernel.defers === 'none' || (!declared && absence === undefined)) return base;
      return { ...base, script: outer ? 'reads' : 'none', handsBack: placement === 'main' ? 'none' : 'failures' };
    }
    if (placement === 'main') return pinned(undefined);
    if (absence !== undefined && (!kernel || !survey)) return pinned(absence);
    if (!examine || !survey) {
      if (copies && declared) return pinned(NO_PARSER);
      const when = copies ? NO_PARSER : 'its outer variables are checked when workers start';
      return { ...base, note: `, as far as its terms show; ${when}` };
    }
    const { names } = survey;
    if (!declared && absence === undefined) {
      const note = `, unless ${quote(names)} can differ between threads, which takes a declared scope to check`;
      return names.length === 0 ? base : { ...base, note, unchecked: names };
    }
    const reading: Footprint = survey.isVolatile
      ? { ...base, reads: new Set([...base.reads, ...survey.keys]), readsAhead: true, script: 'reads' }
      : base;
    if (problem === undefined) {
      const note = `, for as long as the workers have the same ${quote(names)} as this thread`;
      return kernel || names.length === 0 ? reading : { ...reading, note };
    }
    if (!kernel || placement === 'single') return pinned(problem);
    const note = `; those that it leaves to JavaScript run on the main thread, because ${problem}`;
    return {
      ...reading,
      ...(survey.writes || this.outdated || (!declared && names.length > 0) ? anything : {}),
      handsBack: 'rows',
      note,
    };
  }
}
