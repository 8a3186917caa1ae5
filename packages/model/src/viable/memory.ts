// What earlier calls of `viable` have found. A solution stays one if it meets the constraints that have come since, and
// a value stays ruled out while all constraints of that time still hold, whatever frames they are in now.
import type { Domain, Steps } from '@tautline/core';
import { Evaluator } from '../expressions/evaluate';
import type { Constraint, IntVar } from '../expressions/nodes';
import type { Pace } from '../expressions/steps';
import type { AddedConstraint } from '../model';
import type { Extent, Journal } from '../solver/journal';
import { Tabulation } from './budget/tabulation';

const MOST_WITNESSES = 1024;
const MOST_FINDINGS = 32;
/** Neither the witnesses nor the findings speak of more variables than this in all, but for the latest. */
const ROOM = 1 << 20;

/** The constraints that hold in one call, as their difference from the model's. */
export class Premises {
  private readonly count: number;
  private readonly modelConstraints: readonly AddedConstraint[];
  private readonly off = new Set<AddedConstraint>();
  private readonly own: Set<Constraint>;

  constructor(journal: Journal, extent: Extent, assumptions: readonly Constraint[]) {
    this.count = extent.constraints;
    this.modelConstraints = journal.model.constraints;
    this.own = new Set(assumptions);
    for (const added of journal.frames.flat()) if (journal.isEnabled(added)) this.own.add(added.constraint);
    if (journal.disabled.size === 0) return;
    for (const added of this.modelConstraints.slice(0, this.count)) if (!journal.isEnabled(added)) this.off.add(added);
  }

  /** Those that `other` may not have. */
  beyond(other: Premises): Constraint[] {
    const gained = this.modelConstraints.slice(other.count, this.count).concat([...other.off]);
    return gained
      .filter((added) => !this.off.has(added))
      .map(({ constraint }) => constraint)
      .concat([...this.own].filter((constraint) => !other.own.has(constraint)));
  }
}

interface Witness {
  readonly values: Float64Array;
  /** What it is known to meet. */
  premises: Premises;
}

/** No solution under the premises takes a value outside `domain`; if it `isExact`, each value inside is taken. */
export interface Finding {
  readonly domain: Domain;
  readonly isExact: boolean;
}

export class Memory {
  readonly tabulation = new Tabulation();
  /** Both lists have the latest last. */
  private witnesses: Witness[] = [];
  private readonly findings: { readonly premises: Premises; readonly found: ReadonlyMap<IntVar, Finding> }[] = [];

  /** What is known of these variables under the premises. */
  *recall(pace: Pace, premises: Premises, variables: readonly IntVar[]): Steps<Map<IntVar, Finding>> {
    const known = new Map<IntVar, Finding>();
    for (const { premises: earlier, found } of this.findings) {
      if (earlier.beyond(premises).length > 0) continue;
      const isSame = premises.beyond(earlier).length === 0;
      for (const variable of variables) {
        if (pace.spend(10)) yield;
        const [finding, before] = [found.get(variable), known.get(variable)];
        if (finding === undefined || before?.isExact) continue;
        const domain = before?.domain.intersect(finding.domain) ?? finding.domain;
        known.set(variable, { domain, isExact: isSame && finding.isExact });
      }
    }
    return known;
  }

  /** Offers each witness that `isWanted`, and that is a solution under the premises, to `take`. */
  *recheck(
    pace: Pace,
    premises: Premises,
    variables: number,
    isWanted: (values: Float64Array) => boolean,
    take: (values: Float64Array) => Steps,
  ): Steps {
    const news = new Map<Premises, Constraint[]>();
    this.witnesses = this.witnesses.filter(({ values }) => values.length === variables);
    for (const witness of [...this.witnesses].reverse()) {
      if (pace.spend(variables)) yield;
      if (!isWanted(witness.values)) continue;
      const unchecked = news.get(witness.premises) ?? premises.beyond(witness.premises);
      news.set(witness.premises, unchecked);
      if ((yield* new Evaluator(witness.values).firstBroken(pace, unchecked)) >= 0) continue;
      witness.premises = premises;
      yield* take(witness.values);
    }
    // Those that have served again are the last to be forgotten.
    this.witnesses.sort((a, b) => Number(a.premises === premises) - Number(b.premises === premises));
  }

  keepWitness(premises: Premises, values: Float64Array): void {
    const { witnesses } = this;
    if (witnesses.length >= Math.min(MOST_WITNESSES, ROOM / values.length)) witnesses.shift();
    witnesses.push({ values, premises });
  }

  keepFindings(premises: Premises, found: ReadonlyMap<IntVar, Finding>): void {
    const { findings } = this;
    const size = (): number => findings.reduce((total, each) => total + each.found.size, found.size);
    // The first finding usually rests on the least, so the second is the one to go.
    while (findings.length >= MOST_FINDINGS || (findings.length > 0 && size() > ROOM)) {
      findings.splice(Math.min(1, findings.length - 1), 1);
    }
    findings.push({ premises, found });
  }
}
