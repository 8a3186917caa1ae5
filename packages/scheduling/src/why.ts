import {
  type AddedConstraint,
  type Culprit,
  checkOptions,
  checkSolveOptions,
  Model,
  Solver,
  type Steps,
  StoppedError,
  type WhyOptions,
} from '@tautline/model';
import { compileProblem } from './compile/compile';
import { horizonOf } from './compile/horizon';
import { type CompiledProblem, frameOf, STRUCTURAL } from './compile/task-variables';
import type { ReplanOptions } from './options';
import { Pacer } from './pacer';
import type { ScheduleProblem } from './problem/types';
import { Replan } from './replan';
import type { SharedModel } from './shared-model';

/** A constraint of the user's own that has no name is spelled out. */
function namesOf(culprits: readonly Culprit[]): string[] {
  return culprits.map(({ name, constraint }) => name ?? String(constraint));
}

/** One question of "why" about a schedule. Its limits cover building the model too. */
export class WhyCall {
  constructor(
    private readonly problem: ScheduleProblem,
    private readonly shared: SharedModel | undefined,
    private readonly options: WhyOptions & ReplanOptions = {},
  ) {}

  async blame(method: 'conflict' | 'correction'): Promise<string[]> {
    const { solver, options } = await this.prepare(`${method}()`, 0);
    return namesOf(await solver[method](options));
  }

  async whyNot(task: number, time: number): Promise<string[] | null> {
    const { solver, variables, options } = await this.prepare('whyNot()', time);
    const { start, present } = variables[task];
    if (present) addLazily(solver, { constraint: present, name: undefined, ...STRUCTURAL });
    const culprits = await solver.whyNot(start, time, options);
    // The horizon is all that the declared domains hold.
    return culprits && (culprits.length > 0 ? namesOf(culprits) : ['horizon']);
  }

  /** A solver whose model has room for a task to start at `time`, and the options with the time that is left. */
  private async prepare(
    place: string,
    time: number,
  ): Promise<CompiledProblem & { solver: Solver; options: WhyOptions }> {
    const { shared } = this;
    const model = shared?.model ?? new Model();
    checkOptions(this.options, place, ['timeLimitMs', 'conflictLimit', 'signal', 'assumptions', 'from', 'frozenUntil']);
    const { from, frozenUntil, ...limits } = this.options;
    const checked = checkSolveOptions(model, limits, place);
    const replan = new Replan(this.problem, shared, { from, frozenUntil });
    const pacer = new Pacer(checked);
    const outcome = await pacer.run(this.building(model, replan, time));
    if ('stopReason' in outcome) throw new StoppedError(place, outcome.stopReason, undefined);
    return { ...outcome.value, options: pacer.remaining(checked) };
  }

  private *building(model: Model, replan: Replan, time: number): Steps<CompiledProblem & { solver: Solver }> {
    const { problem } = replan;
    const compiled = yield* this.shared?.completing() ??
      compileProblem(frameOf(model, problem, yield* horizonOf(problem, time)));
    const named = yield* replan.frozen(compiled.variables);
    const solver = new Solver(model);
    for (const added of named) addLazily(solver, { ...added, structural: false });
    for (const [variable, value] of replan.formers)
      addLazily(solver, { constraint: variable.eq(value), name: undefined, ...STRUCTURAL });
    return { ...compiled, solver };
  }
}

/** Not through solver.add(), which would compile the whole model at once. */
function addLazily(solver: Solver, added: Omit<AddedConstraint, 'consistency'>): void {
  solver.journal.frames[0].push({ ...added, consistency: undefined });
}
