import type { Random } from '@tautline/core';
import type { Row } from './brute-force';
import { Fault } from './fault';
import type { Instance } from './instance';
import { Rig } from './rig';

/** Searches the whole tree with propagation alone, and compares what it accepts with the constraint's meaning. */
export function checkSolutions(instance: Instance, solutions: readonly Row[], random: Random): void {
  const rig = new Rig(instance, instance.data.learning).post(instance.domains);
  const { engine } = rig;
  const missing = new Map(solutions.map((row) => [row.join(), row]));
  const search = (): void => {
    const open = rig.vars.filter((x) => !engine.isFixed(x));
    if (open.length > 0) {
      const x = random.pick(open);
      for (const value of engine.domain(x)) rig.suppose(() => engine.fix(x, value), search);
      return;
    }
    const row = rig.findSolution();
    if (row === undefined || missing.delete(row.join())) return;
    throw new Fault('unsound', `it accepts ${instance.showValues(row)}, which is not a solution`);
  };
  if (rig.settle()) search();
  for (const row of missing.values()) throw new Fault('unsound', `it loses the solution ${instance.showValues(row)}`);
}
