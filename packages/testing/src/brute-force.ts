// What a constraint means and what each level prunes, from the definitions alone: no propagator takes part.
import { type Consistency, Domain } from '@tautline/core';
import { type Constraint, type Domains, domainsOf, Evaluator, rbnd, solv } from '@tautline/model';
import type { Instance } from './instance';

/** A value for each of the model's variables. */
export type Row = readonly number[];

/** Boxes with more points than this are too large to search for bounds(Z) supports. */
const LARGEST_BOX = 200_000;

function assignmentsOf(domains: readonly Domain[]): Row[] {
  return domains.reduce<Row[]>(
    (rows, domain) => {
      const values = [...domain];
      return rows.flatMap((row) => values.map((value) => [...row, value]));
    },
    [[]],
  );
}

export function satisfies(constraint: Constraint, row: Row): boolean {
  return new Evaluator(row).holds(constraint);
}

export function rowsWithin(rows: readonly Row[], domains: readonly Domain[]): Row[] {
  return rows.filter((row) => domains.every((domain, i) => domain.has(row[i])));
}

export function sameDomains(a: readonly Domain[] | null, b: readonly Domain[] | null): boolean {
  return a === null || b === null ? a === b : a.every((domain, i) => domain.equals(b[i]));
}

export class BruteForce {
  readonly assignments: readonly Row[];
  readonly solutions: readonly Row[];

  constructor(private readonly instance: Instance) {
    this.assignments = assignmentsOf(instance.domains);
    this.solutions = this.assignments.filter((row) => satisfies(instance.constraint, row));
  }

  /** Whether `closure` can be worked out in good time. */
  canClose(domains: readonly Domain[], level: Consistency): boolean {
    return level !== 'boundsZ' || domains.reduce((size, { min, max }) => size * (max - min + 1), 1) <= LARGEST_BOX;
  }

  /** The greatest domains within `domains` that are consistent at a level, or null if there are none. */
  closure(domains: readonly Domain[], level: Consistency): readonly Domain[] | null {
    if (level === 'boundsR') return this.realClosure(domains);
    if (level === 'boundsZ') return this.integerClosure(domains);
    const supports = rowsWithin(this.solutions, domains);
    if (supports.length === 0) return null;
    return domains.map((domain, i) => {
      const supported = Domain.of(new Set(supports.map((row) => row[i])));
      return level === 'domain' ? supported : domain.intersect(Domain.range(supported.min, supported.max));
    });
  }

  private integerClosure(start: readonly Domain[]): readonly Domain[] | null {
    const domains = [...start];
    if (domains.length === 0) return this.solutions.length > 0 ? domains : null;
    for (let changed = true; changed; ) {
      changed = false;
      for (let i = 0; i < domains.length; i++) {
        for (const bound of [domains[i].min, domains[i].max]) {
          if (this.hasIntegerSupport(domains, i, bound)) continue;
          domains[i] = domains[i].subtract(Domain.of([bound]));
          if (domains[i].size === 0) return null;
          changed = true;
        }
      }
    }
    return domains;
  }

  /** Whether some solution has `value` at `position` and the other variables within their bounds, holes or not. */
  private hasIntegerSupport(domains: readonly Domain[], position: number, value: number): boolean {
    const row = domains.map(({ min }, i) => (i === position ? value : min));
    const extend = (i: number): boolean => {
      if (i === row.length) return satisfies(this.instance.constraint, row);
      if (i === position) return extend(i + 1);
      for (row[i] = domains[i].min; row[i] <= domains[i].max; row[i]++) if (extend(i + 1)) return true;
      return false;
    };
    return extend(0);
  }

  private realClosure(domains: readonly Domain[]): readonly Domain[] | null {
    const { variables, constraint } = this.instance;
    const start = domainsOf(variables).map((_, { index }) => domains[index]) as Domains;
    const closed = solv([rbnd(constraint)], start);
    return closed && variables.map((variable) => closed.get(variable));
  }
}
