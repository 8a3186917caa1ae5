import type { SolveOptions, Steps } from '@tautline/model';
import { dispatch } from './first-plan';
import type { OwnTerms } from './own-terms';
import { minWork } from './problem/modes';
import type { Plan } from './problem/plan';
import { previousPlaces } from './problem/previous';
import type { ScheduleProblem } from './problem/types';
import type { Setting } from './project';
import { examine, type Timetable } from './timetable';

/** The previous plan as it was, with any new task left out. */
function keptPlan(problem: ScheduleProblem): Plan | undefined {
  if (!problem.previous) return undefined;
  return previousPlaces(problem).map((place, i) => {
    if (place?.mode === undefined) return undefined;
    const { start, mode, end = start + minWork(problem.tasks[i].modes[mode]) } = place;
    return { start, end, mode };
  });
}

/** The best plan that one call has before its model is built: the previous one, or one of the decoder's. */
export class EarlyPlans {
  /** What the search is to start from. It may be unchecked. */
  plan?: Plan;
  private checked?: Timetable;
  private own?: OwnTerms;
  /** It is taken up again after a stop. */
  private readonly reporting = this.reportingFirst();

  constructor(
    private readonly problem: ScheduleProblem,
    private readonly limits: SolveOptions,
    private readonly onSchedule?: (timetable: Timetable) => void,
  ) {}

  /** The plan's timetable, if it is known to be a solution. */
  get timetable(): Timetable | undefined {
    return this.own?.isDecisive === false ? undefined : this.checked;
  }

  isBeatenBy({ objective = 0 }: { readonly objective?: number }): boolean {
    const known = this.checked?.objective ?? 0;
    return !this.checked || (this.own?.isMaximized ? objective > known : objective < known);
  }

  *make(setting: Setting, own?: OwnTerms): Steps<void> {
    const { assumptions, solutionLimit, stallMs } = this.limits;
    // The rules know nothing of assumptions.
    if (!own && assumptions?.length) return;
    this.own = own;
    // Only the model can tell whether another plan holds, so the previous one must not give way to any.
    if (own?.isDecisive === false && (yield* this.takes(keptPlan(this.problem)))) return;
    const headStart = yield* dispatch(
      setting,
      (plan) => {
        this.plan = plan;
      },
      own,
    );
    yield* this.reporting;
    const isBest = !own && !this.checked?.objective;
    // Only the solver keeps the limits that count its solutions.
    if (headStart && !isBest && solutionLimit === undefined && stallMs === undefined)
      yield* headStart((plan) => this.reportingBetter(plan));
  }

  /** After a stop: checks what there is. Beside a shared model, that takes the user's own terms. */
  *finish(isShared: boolean): Steps<void> {
    if (isShared ? this.own : !this.limits.assumptions?.length) yield* this.reporting;
  }

  /** Takes the previous plan if that still holds, unless the rules have made a better one. Both only propose. */
  private *reportingFirst(): Steps<void> {
    const ruled = this.plan;
    // A plan that breaks only constraints of the user's own is still a good hint.
    if (!this.own) this.plan = undefined;
    for (const plan of [keptPlan(this.problem), ruled]) yield* this.takes(plan);
    if (this.timetable) this.onSchedule?.(this.timetable);
  }

  private *reportingBetter(plan: Plan): Steps<void> {
    if ((yield* this.takes(plan)) && this.timetable) this.onSchedule?.(this.timetable);
  }

  private *takes(plan: Plan | undefined): Steps<boolean> {
    const measured = plan && (yield* examine(this.problem, plan));
    if (!plan || typeof measured !== 'object') return false;
    const timetable = this.own ? yield* this.own.assess(plan, measured) : measured;
    if (!timetable || !this.isBeatenBy(timetable)) return false;
    [this.plan, this.checked] = [plan, timetable];
    return true;
  }
}
