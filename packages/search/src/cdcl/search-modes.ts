import { type Restarts, runLength } from '../branching/restarts';
import { Polarity } from './vsids';

/** How one run branches. */
export enum Mode {
  /** By the user's search. */
  Given = 0,
  /** By activity, with the values of the best solution. */
  Guided = 1,
  /** By activity, away from recent conflicts, which leaves the best solution's valley and makes for short proofs. */
  Avoiding = 2,
  /** By activity, with low values, under a bound well below the best. */
  Probing = 3,
}

/** By mode. */
export const POLARITIES: readonly Polarity[] = [
  Polarity.Guided,
  Polarity.Guided,
  Polarity.Avoiding,
  Polarity.Preferred,
];

const CYCLE_WITH_GIVEN: readonly Mode[] = [
  Mode.Given,
  Mode.Guided,
  Mode.Avoiding,
  Mode.Given,
  Mode.Avoiding,
  Mode.Probing,
];
const CYCLE: readonly Mode[] = [Mode.Guided, Mode.Avoiding, Mode.Guided, Mode.Avoiding, Mode.Probing];

/** The modes in turn, each with runs of the same lengths. */
export class SearchModes {
  private readonly cycle: readonly Mode[];
  private runs = 0;

  /** Where heuristics do the exploring, the complete search stays near their best solution. */
  constructor(
    private readonly restarts: Restarts | undefined,
    given: 'none' | 'strict' | 'free',
    hasHeuristics: boolean,
  ) {
    if (given === 'strict') this.cycle = [Mode.Given];
    else if (hasHeuristics) this.cycle = given === 'free' ? [Mode.Given, Mode.Guided] : [Mode.Guided];
    else this.cycle = given === 'free' ? CYCLE_WITH_GIVEN : CYCLE;
  }

  get mode(): Mode {
    return this.cycle[this.runs % this.cycle.length];
  }

  get conflicts(): number {
    return runLength(this.restarts, 1 + Math.floor(this.runs / this.cycle.length));
  }

  advance(): void {
    this.runs++;
  }
}
