// Splits a search space by halving domains, the largest part first. The parts are disjoint, and hold every solution.
import type { Domain, Domains, IntVar, Model, Solver } from '@tautline/model';
import { slicer } from '../runtime';
import type { Cut, Subproblem } from './jobs';

/** The variables tried for each split. */
const CANDIDATES = 8;
const LONGEST_SPLIT_MS = 5000;

interface Part {
  readonly cuts: Subproblem;
  readonly open: readonly IntVar[];
  readonly domains: Domains;
  /** The logarithm of the number of assignments left. */
  readonly volume: number;
}

/** Narrows a solver to a subproblem, in its current frame. */
export function confine(model: Model, solver: Solver, cuts: Subproblem): void {
  for (const [index, min, max] of cuts) {
    solver.add(model.variables[index].ge(min));
    solver.add(model.variables[index].le(max));
  }
}

/** Up to `count` subproblems. Parts that propagation refutes are left out. The signal cuts the splitting short. */
export async function split(model: Model, solver: Solver, count: number, signal: AbortSignal): Promise<Subproblem[]> {
  const partsOf = (cuts: Subproblem, variables: readonly IntVar[]): Part[] => {
    solver.push();
    try {
      confine(model, solver, cuts);
      const domains = solver.propagate();
      if (domains === null) return [];
      const open = variables.filter((variable) => domainIn(domains, variable).size > 1);
      const volume = open.reduce((total, variable) => total + Math.log2(domainIn(domains, variable).size), 0);
      return [{ cuts, open, domains, volume }];
    } finally {
      solver.pop();
    }
  };

  const parts = partsOf([], model.variables);
  const deadline = performance.now() + LONGEST_SPLIT_MS;
  const shareTime = slicer();
  const isOver = async (): Promise<boolean> => {
    await shareTime();
    return signal.aborted || performance.now() >= deadline;
  };
  // A split with a refuted half adds no part, so splits are counted too.
  for (let splits = 0; parts.length < count && splits < 4 * count && !(await isOver()); splits++) {
    const largest = parts.sort((a, b) => a.volume - b.volume).at(-1);
    if (largest === undefined || largest.open.length === 0) break;
    let best: Part[] | undefined;
    for (const variable of spread(largest.open)) {
      const choice = halves(largest, variable).flatMap((cut) => partsOf([...largest.cuts, cut], largest.open));
      if (best === undefined || largerOf(choice) < largerOf(best)) best = choice;
      if (await isOver()) break;
    }
    parts.splice(-1, 1, ...(best ?? [largest]));
  }
  return parts.map(({ cuts }) => cuts);
}

function domainIn(domains: Domains, variable: IntVar): Domain {
  return domains.get(variable, variable.domain);
}

function spread(variables: readonly IntVar[]): IntVar[] {
  const length = Math.min(CANDIDATES, variables.length);
  return Array.from({ length }, (_, i) => variables[Math.floor((i * variables.length) / length)]);
}

function halves({ domains }: Part, variable: IntVar): Cut[] {
  const { min, max } = domainIn(domains, variable);
  const middle = Math.floor((min + max) / 2);
  return [
    [variable.index, min, middle],
    [variable.index, middle + 1, max],
  ];
}

function largerOf(parts: readonly Part[]): number {
  return Math.max(-1, ...parts.map(({ volume }) => volume));
}
