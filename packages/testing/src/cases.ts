// Cases as plain data, which fast-check generates and shrinks: towards few values near 0 and the plainest form.
import * as fc from 'fast-check';
import type { Settings } from './options';

/** How the constraint c is used, where b is a Boolean: c, not c, b -> c, or b iff c. */
export type Form = 'plain' | 'negated' | 'conditional' | 'reified';

/** One position of the constraint's variables. */
export interface Slot {
  /** Its values, as places in its pool. */
  readonly picks: readonly number[];
  /** Whether the values between those picked belong to it too. */
  readonly solid: boolean;
  /** In a case with repeats, an even number makes it an earlier variable again. */
  readonly repeat: number;
}

export interface Case {
  /** Which of the arities it has. */
  readonly shape: number;
  readonly slots: readonly Slot[];
  readonly form: Form;
  readonly learning: boolean;
  readonly repeats: boolean;
  readonly numbers: boolean;
  /** Whether variables are declared with their whole pools, and narrowed only after posting. */
  readonly narrowedLate: boolean;
  /** Seeds the constraint's parameters and the random prunings. */
  readonly seed: number;
  /** Values taken out of the domains again, to make a counter-example smaller still. */
  readonly without?: readonly PlacedValue[];
}

export type PlacedValue = readonly [position: number, value: number];

/** True once in `times`, if allowed. It shrinks to false. */
function sometimes(times: number, allowed = true): fc.Arbitrary<boolean> {
  return fc.nat(times - 1).map((drawn) => allowed && drawn === times - 1);
}

export function cases({ pools, skip, numbers }: Settings): fc.Arbitrary<Case> {
  const forms: Form[] = ['plain', 'plain', 'plain', 'plain'];
  if (!skip.includes('negation')) forms.push('negated');
  if (!skip.includes('conditions')) forms.push('conditional', skip.includes('negation') ? 'conditional' : 'reified');
  const longest = pools[pools.length - 1].length;
  const slot = fc.record({
    picks: fc.array(fc.nat(255), { minLength: 1, maxLength: 8, size: 'max' }),
    solid: fc.boolean(),
    repeat: fc.nat(255),
  });
  return fc.noBias(
    fc.record({
      shape: fc.nat(pools.length - 1),
      form: fc.constantFrom(...forms),
      repeats: sometimes(5, !skip.includes('repeats')),
      numbers: sometimes(2, numbers),
      narrowedLate: sometimes(4),
      learning: sometimes(4).map((off) => !off),
      slots: fc.array(slot, { minLength: longest, maxLength: longest }),
      seed: fc.noShrink(fc.nat()),
    }),
  );
}
