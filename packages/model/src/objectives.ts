import { append, checkInteger, describeValue } from '@tautline/core';
import { sum } from './constraints/linear/sum';
import type { Constraint, Expr } from './expressions/nodes';
import { missOf } from './miss';

/** An expression to optimise. */
export interface Objective {
  /** Whether less or more is better. */
  readonly sense: 'minimize' | 'maximize';
  /** What is optimised. */
  readonly expression: Expr;
  /** Its rank: a higher one is settled first. */
  readonly priority: number;
}

/** How an objective ranks. */
export interface ObjectiveOptions {
  /** An integer, 0 unless given. No gain at a lower priority makes up for a loss at a higher one. */
  readonly priority?: number;
}

/** What it costs to break a soft constraint. */
export interface SoftOptions extends ObjectiveOptions {
  /** Its name in `Solution.penalties`. */
  readonly name?: string;
  /** By how much the objective of its priority worsens: an integer from 0 up, 1 unless given. */
  readonly weight?: number;
  /** Whether the weight is paid for each unit by which a comparison is missed, rather than once. */
  readonly perUnit?: boolean;
}

/** A soft constraint as it was added. */
export interface SoftConstraint {
  /** What should hold. */
  readonly constraint: Constraint;
  /** Its name, if it was given one. */
  readonly name: string | undefined;
  /** What it costs to break it. */
  readonly weight: number;
  /** The priority of the objective that it counts in. */
  readonly priority: number;
  /** Present if the weight is paid for each unit by which it is missed. */
  readonly perUnit?: true;
}

/** A soft constraint, and what it cost in a solution. */
export interface Penalty extends SoftConstraint {
  /** 0 if the solution keeps it. Else its weight, with `perUnit` times the distance. */
  readonly cost: number;
}

export function checkPriority({ priority = 0 }: ObjectiveOptions = {}): number {
  return checkInteger(priority, 'The priority');
}

export function checkWeight({ weight = 1 }: SoftOptions = {}): number {
  if (checkInteger(weight, 'The weight') >= 0) return weight + 0;
  throw new RangeError(`The weight must be from 0 up, but is ${weight}; to reward breaking c, add c.not() instead`);
}

export function checkPerUnit(constraint: Constraint, { perUnit = false }: SoftOptions = {}): boolean {
  if (typeof perUnit !== 'boolean') {
    throw new TypeError(`The option perUnit must be true or false, but is ${describeValue(perUnit)}`);
  }
  if (perUnit) missOf(constraint);
  return perUnit;
}

/** How many times a soft constraint's weight is paid. */
export function breachOf({ constraint, perUnit }: SoftConstraint): Expr {
  return perUnit ? missOf(constraint) : constraint.not();
}

/** One objective for each priority, highest first, with the soft constraints of that priority counted in. */
export function rankObjectives(stated: readonly Objective[], soft: readonly SoftConstraint[]): Objective[] {
  const ranked = new Map(stated.map((objective) => [objective.priority, objective]));
  const byPriority = new Map<number, SoftConstraint[]>();
  for (const each of soft) append(byPriority, each.priority, each);
  for (const [priority, peers] of byPriority) {
    const { sense = 'minimize', expression = 0 } = ranked.get(priority) ?? {};
    const terms = [expression, ...peers.map(breachOf)];
    const weights = [1, ...peers.map(({ weight }) => (sense === 'minimize' ? weight : 0 - weight))];
    ranked.set(priority, { sense, expression: sum(terms, weights), priority });
  }
  return [...ranked.values()].sort((a, b) => b.priority - a.priority);
}
