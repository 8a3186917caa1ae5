// A total, such as a price, misses most values of its range for reasons of arithmetic, which search is slow to prove.
// So the values of its terms are added up as sets of bits, with no regard to the other constraints.
import { Domain, gcd, type Range, type Steps } from '@tautline/core';
import type { Compiler } from '../compile/compiler';
import { Condition, type Expr, IntVar } from '../expressions/nodes';
import type { Pace } from '../expressions/steps';
import { WIDE } from './subject';
import { compiledView, type Equations, type Sum } from './sums';

const MOST_BITS = 1 << 20;
/** The most ticks for one sum, where shifting so many bits takes one. */
const MOST_TICKS = 20_000_000;
const BITS_PER_TICK = 128;
/** How deep it follows totals of totals. */
const DEEPEST = 4;

/** The values of `constant + sum(weights[i] * terms[i])`, with each term in its domain; nothing if that is too dear. */
function* sumsOf(
  pace: Pace,
  terms: readonly Domain[],
  weights: readonly number[],
  constant: number,
): Steps<Domain | undefined> {
  let least = constant;
  let magnitude = Math.abs(constant);
  let width = 0;
  let unit = 0;
  let shifts = 0;
  /** Each term's runs as distances from its least contribution. */
  const offsets = terms.map((domain, i): Range[] => {
    const { min, max } = domain;
    const size = Math.abs(weights[i]);
    const runs = domain
      .ranges()
      .map(([low, high]): Range => (weights[i] > 0 ? [low - min, high - min] : [max - high, max - low]));
    least += weights[i] * (weights[i] > 0 ? min : max);
    magnitude += size * Math.max(-min, max);
    width += size * (max - min);
    for (const [low, high] of magnitude <= 1e15 ? runs : []) {
      unit = gcd(unit, high > low ? size : size * low);
      shifts += 1 + Math.log2(high - low + 1);
    }
    return runs;
  });
  const ticks = width / unit / BITS_PER_TICK;
  if (!(magnitude <= 1e15 && width / unit <= MOST_BITS && shifts * ticks <= MOST_TICKS)) return undefined;
  let sums = 1n;
  for (const [i, runs] of offsets.entries()) {
    const shifted = (bits: bigint, by: number): bigint => bits << BigInt((by * Math.abs(weights[i])) / unit);
    let next = 0n;
    for (const [low, high] of runs) {
      let bits = shifted(sums, low);
      for (let last = low; ; ) {
        if (pace.spend(10 + Math.ceil(ticks))) yield;
        const more = Math.min(last - low + 1, high - last);
        if (more === 0) break;
        bits |= shifted(bits, more);
        last += more;
      }
      next |= bits;
    }
    sums = next;
  }
  const digits = sums.toString(2);
  const ranges: [number, number][] = [];
  for (let i = 0; i < digits.length; i++) {
    if (pace.spend(2)) yield;
    if (digits[digits.length - 1 - i] === '0') continue;
    const value = least + i * unit;
    if (ranges.at(-1)?.[1] === value - 1) ranges[ranges.length - 1][1] = value;
    else ranges.push([value, value]);
  }
  return Domain.ofRanges(ranges);
}

/** What equations leave of the domains. The engine must stay at its base level meanwhile. */
export class Totals {
  private readonly known = new Map<IntVar, Domain>();
  private readonly used = new Set<Sum>();

  constructor(
    private readonly pace: Pace,
    private readonly compiler: Compiler,
    private readonly equations: Equations,
  ) {}

  /** A domain that has the variable's value in every solution. */
  *valuesOf(variable: IntVar): Steps<Domain> {
    const { known, compiler, used, pace } = this;
    let domain = known.get(variable);
    if (domain !== undefined) return domain;
    domain = compiler.engine.domain(compiler.vars[variable.index]);
    if (used.size === DEEPEST || domain.size <= WIDE) return domain;
    known.set(variable, domain);
    for (const { atoms, weights, constant, source } of this.equations.of(variable, used)) {
      const terms: Domain[] = [];
      used.add(source);
      for (const atom of atoms) {
        const values = yield* this.valuesOfAtom(atom);
        if (pace.spend(50)) yield;
        if (values !== undefined && values.size > 0) terms.push(values);
      }
      used.delete(source);
      if (terms.length === atoms.length)
        domain = domain.intersect((yield* sumsOf(pace, terms, weights, constant)) ?? domain);
    }
    known.set(variable, domain);
    return domain;
  }

  private *valuesOfAtom(atom: Expr): Steps<Domain | undefined> {
    const { compiler } = this;
    if (atom instanceof IntVar) return yield* this.valuesOf(atom);
    if (atom instanceof Condition) return Domain.range(0, 1);
    const view = compiledView(compiler, atom);
    return view && compiler.engine.domain(view.x);
  }
}
