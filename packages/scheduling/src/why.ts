import {
  type Culprit,
  checkOptions,
  checkSolveOptions,
  Model,
  Solver,
  type Steps,
  StoppedError,
  type WhyOptions,
} from '@tautline/model';
import { type CompiledProblem, compileProblem } from './compile/compile';
import { horizonOf } from './compile/horizon';
import { frameOf, STRUCTURAL } from './compile/task-variables';
import { Pacer } from './pacer';
import type { ScheduleProblem } from './problem/types';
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
    private readonly options: WhyOptions = {},
  ) {}

  async blame(method: 'conflict' | 'correction'): Promise<string[]> {
    const [{ model }, options] = await this.compile(`${method}()`, 0);
    return namesOf(await new Solver(model)[method](options));
  }

  async whyNot(task: number, time: number): Promise<string[] | null> {
    const [{ model, variables }, options] = await this.compile('whyNot()', time);
    const { start, present } = variables[task];
    const solver = new Solver(model);
    // Not through solver.add(), which would compile the whole model at once.
    if (present)
      solver.journal.frames[0].push({ constraint: present, name: undefined, consistency: undefined, ...STRUCTURAL });
    const culprits = await solver.whyNot(start, time, options);
    // The horizon is all that the declared domains hold.
    return culprits && (culprits.length > 0 ? namesOf(culprits) : ['horizon']);
  }

  /** The model, with room for a task to start at `time`, and the options with the time that is left. */
  private async compile(place: string, time: number): Promise<[CompiledProblem, WhyOptions]> {
    const { shared, options } = this;
    const model = shared?.model ?? new Model();
    checkOptions(options, place, ['timeLimitMs', 'conflictLimit', 'signal', 'assumptions']);
    const checked = checkSolveOptions(model, options, place);
    const pacer = new Pacer(checked);
    const outcome = await pacer.run(shared?.completing() ?? this.building(model, time));
    if ('stopReason' in outcome) throw new StoppedError(place, outcome.stopReason, undefined);
    return [outcome.value, pacer.remaining(checked)];
  }

  private *building(model: Model, time: number): Steps<CompiledProblem> {
    return yield* compileProblem(frameOf(model, this.problem, yield* horizonOf(this.problem, time)));
  }
}
