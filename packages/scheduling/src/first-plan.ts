// Schedules that need no model: a first one by priority rules, better ones for a large problem or a new plan, and the
// last one without its needless waits. All come from the solver's list decoder, which only proposes, so each is checked.
import { Clock, Random } from '@tautline/core';
import type { Steps } from '@tautline/model';
import { Plan as Placements, Rescheduler, Rules, runFor, Team, Workshop } from '@tautline/search';
import { findFaults } from './check';
import { tasksOf } from './compile/compile';
import { OwnJudge } from './own-judge';
import type { OwnTerms } from './own-terms';
import { mapInSteps } from './pacer';
import type { Plan } from './problem/plan';
import { ProjectBuilder, type Setting } from './project';

/** Tidying comes after the time limit, and must stay brief. */
const MOST_TO_TIDY = 500;
/** From this many tasks on, a model takes seconds to build, so local search has a head start. */
const MANY_TASKS = 5000;
/** The head start comes in rounds of so many ticks for each task. It ends after these, or after a few that gain nothing. */
const ROUND_TICKS = 400;
const MOST_ROUNDS = 30;
const MOST_IDLE_ROUNDS = 6;
/** A new plan is wanted at once, so from this many tasks on it has a head start too, in longer rounds. */
const MANY_TO_MEND = 100;
const MENDING_TICKS = 3_000_000;

/** Goes on from the rules' best plan. `onPlan` hears of better ones, and may pause. */
export type HeadStart = (onPlan: (plan: Plan) => Steps<void>) => Steps<void>;

function* workshopFor(setting: Setting, own?: OwnTerms): Steps<Workshop> {
  // With its deadline past, a clock has the work pause every few microseconds.
  const clock = Object.assign(new Clock(), { deadline: 0 });
  const project = yield* new ProjectBuilder(setting).build();
  const judge = own && (yield* OwnJudge.of(own, project, clock));
  const workshop = yield* Workshop.of(project, clock, new Random(0), judge);
  if (judge) judge.growing = workshop.decoder.plan;
  return workshop;
}

/** What the decoder has made, in the problem's terms. */
export function planFrom({ problem }: Setting, { times, modes }: Placements): Steps<Plan> {
  return mapInSteps(problem.tasks, (task, i) =>
    modes[i] < task.modes.length ? { start: times[2 * i], end: times[2 * i + 1], mode: modes[i] } : undefined,
  );
}

function* isValid({ problem }: Setting, plan: Plan): Steps<boolean> {
  return (yield* findFaults(problem, yield* tasksOf(problem, plan))).length === 0;
}

/** Tries the priority rules. `onPlan` hears of each plan that seems valid and the best so far. */
export function* dispatch(
  setting: Setting,
  onPlan: (plan: Plan) => void,
  own?: OwnTerms,
): Steps<HeadStart | undefined> {
  if (setting.problem.tasks.length === 0) return void onPlan([]);
  // The decoder knows no link from a task to itself.
  for (const { from, to } of setting.problem.precedences) {
    if (from === to) return undefined;
    yield;
  }
  const workshop = yield* workshopFor(setting, own);
  const { best } = workshop;
  let cost = Infinity;
  const rules = yield* Rules.of(workshop);
  yield* rules.construct(function* () {
    if (best.violation > 0 || best.cost >= cost) return;
    cost = best.cost;
    onPlan(yield* planFrom(setting, best));
  });
  const { size } = workshop.project;
  if (size >= MANY_TO_MEND && setting.problem.objective?.changedTasks && workshop.mended.violation === 0) {
    const rescheduler = new Rescheduler(workshop);
    return (onBetter) => improve(setting, workshop, () => rescheduler.run(MENDING_TICKS), MENDING_TICKS, onBetter);
  }
  if (size < MANY_TASKS) return undefined;
  const team = new Team(workshop, rules);
  return (onBetter) => improve(setting, workshop, () => team.run(), ROUND_TICKS * size, onBetter);
}

function* improve(
  setting: Setting,
  workshop: Workshop,
  run: () => Steps<void>,
  ticks: number,
  onPlan: (plan: Plan) => Steps<void>,
): Steps<void> {
  const { best, clock, project } = workshop;
  const reported = new Placements(project.size).copyFrom(best);
  const search = (function* (): Steps<void> {
    for (;;) yield* run();
  })();
  for (let round = 0, idle = 0; round < MOST_ROUNDS && idle < MOST_IDLE_ROUNDS; round++) {
    yield* runFor(clock, search, ticks);
    idle = best.beats(reported) ? 0 : idle + 1;
    if (idle === 0 && reported.copyFrom(best).violation === 0) yield* onPlan(yield* planFrom(setting, best));
  }
}

/**
 * The plan without needless waits, which a search leaves wherever they cost nothing. Tasks keep their modes and none
 * ends later, so no measure rises. Where that cannot be had, the plan comes back as it is.
 */
export function* tidy(setting: Setting, plan: Plan): Steps<Plan> {
  const { tasks } = setting.problem;
  if (plan.length === 0 || plan.length > MOST_TO_TIDY) return plan;
  const workshop = yield* workshopFor(setting);
  const given = new Placements(plan.length);
  for (const [i, placement] of plan.entries()) {
    given.times[2 * i] = placement?.start ?? 0;
    given.modes[i] = placement?.mode ?? tasks[i].modes.length;
  }
  workshop.reset();
  workshop.follow(given);
  const tidied = yield* planFrom(setting, yield* workshop.decode());
  // The decoder may leave out an optional task that it cannot fit, or give it another mode.
  const isNoLater = tidied.every((now, i) => now?.mode === plan[i]?.mode && (now?.end ?? 0) <= (plan[i]?.end ?? 0));
  return isNoLater && (yield* isValid(setting, tidied)) ? tidied : plan;
}
