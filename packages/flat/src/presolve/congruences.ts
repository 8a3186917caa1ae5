// Finds what each variable must be modulo something, from equations and remainders. Two such facts on one variable are
// joined by the Chinese remainder theorem, which refutes them or rounds its bounds where propagation would creep.
// Source: Granger, "Static analysis of arithmetical congruences", 1989.
import { gcd, ONE, type Steps, type Var } from '@tautline/core';
import { forItems } from '../passes';
import { isEquation, Kind, type Row, ticksOf } from '../rows';
import type { Presolver } from './presolver';

/** The numbers residue + k * modulus. A modulus of 0 stands for one number. */
type Congruence = readonly [residue: bigint, modulus: bigint];

const MOST_PASSES = 4;
const ANYTHING: Congruence = [0n, 1n];

function modulo(value: bigint, modulus: bigint): bigint {
  return ((value % modulus) + modulus) % modulus;
}

/** The greatest common divisor g of two numbers from 0 up, and a factor f for which f * a = g modulo b. */
function euclid(a: bigint, b: bigint): [divisor: bigint, factor: bigint] {
  let [divisor, rest, factor, next] = [a, b, 1n, 0n];
  while (rest !== 0n) [divisor, rest, factor, next] = [rest, divisor % rest, next, factor - (divisor / rest) * next];
  return [divisor, factor];
}

class Congruences {
  hasChanged = false;
  /** By variable, halved. */
  private readonly known = new Map<number, Congruence>();

  constructor(private readonly presolver: Presolver) {}

  read(row: Row): void {
    if (isEquation(row)) this.readEquation(row.vars, row.weights, row.low, 0);
    else if (row.kind === Kind.Function && row.operator.name === 'mod' && row.vars[1] === ONE) {
      const { vars, offsets } = row;
      this.readEquation([vars[0], vars[2] ^ 1], [1, 1], offsets[2] - offsets[0], Math.abs(offsets[1] + 1));
    }
  }

  /** Terms = total, modulo `modulus` unless that is 0. */
  private readEquation(vars: readonly Var[], weights: readonly number[], total: number, modulus: number): void {
    const { flat, aliases } = this.presolver;
    let free = 0;
    for (let i = 0; i < vars.length && free < 2; i++) if (weights[i] === 1 && this.of(vars[i])[1] === 1n) free++;
    if (free > 1 || !vars.every((x) => aliases.isRoot(x))) return;
    const facts = vars.map((x) => this.of(x));
    const steps = facts.map(([, step], i) => BigInt(weights[i]) * step);
    const rest = facts.reduce((left, [residue], i) => left - BigInt(weights[i]) * residue, BigInt(total));
    const after = steps.map(() => 0n);
    for (let i = vars.length - 1; i > 0; i--) after[i - 1] = euclid(after[i], steps[i])[0];
    let before = BigInt(modulus);
    vars.forEach((x, i) => {
      // With x = residue + k * step, its term leaves k * steps[i] = rest, modulo what the other terms can add.
      const others = euclid(before, after[i])[0];
      before = euclid(before, steps[i])[0];
      if (others <= 1n) return;
      const [divisor, factor] = euclid(steps[i], others);
      const [residue, step] = facts[i];
      if (rest % divisor !== 0n) flat.isInfeasible = true;
      else if (divisor !== others) {
        this.learn(x, [
          residue + step * modulo((rest / divisor) * factor, others / divisor),
          step * (others / divisor),
        ]);
      }
    });
    if (flat.isInfeasible) this.presolver.count('congruences');
  }

  private learn(x: Var, [residue, modulus]: Congruence): void {
    const { flat } = this.presolver;
    const { revision } = flat;
    this.known.set(x >> 1, [(x & 1) === 0 ? residue : -residue, modulus]);
    this.hasChanged = true;
    flat.setMin(x, flat.min(x) + Number(modulo(residue - BigInt(flat.min(x)), modulus)));
    flat.setMax(x, flat.max(x) - Number(modulo(BigInt(flat.max(x)) - residue, modulus)));
    if (flat.revision !== revision) this.presolver.count('congruences');
  }

  private of(x: Var): Congruence {
    const { flat } = this.presolver;
    if (flat.isFixed(x)) return [BigInt(flat.min(x)), 0n];
    if (!this.known.has(x >> 1) && flat.hasHoles(x)) {
      const first = flat.min(x & ~1);
      const runs = flat.domain(x & ~1).ranges();
      const step = runs.reduce((common, [low, high]) => (low < high ? 1 : gcd(common, low - first)), 0);
      this.known.set(x >> 1, [BigInt(first), BigInt(step)]);
    }
    const known = this.known.get(x >> 1) ?? ANYTHING;
    return (x & 1) === 0 || known === ANYTHING ? known : [-known[0], known[1]];
  }
}

export function* applyCongruences(presolver: Presolver): Steps<void> {
  const { flat, rows, clock } = presolver;
  const congruences = new Congruences(presolver);
  for (let pass = 0; pass < MOST_PASSES && (pass === 0 || congruences.hasChanged); pass++) {
    congruences.hasChanged = false;
    yield* forItems(clock, rows, (row) => {
      if (flat.isInfeasible || (row.kind !== Kind.Function && !isEquation(row))) return 0;
      congruences.read(row);
      return ticksOf(row);
    });
  }
}
