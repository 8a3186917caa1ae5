import { Random } from '@tautline/core';

/** About how much text one block adds. */
const BLOCK_BYTES = 600;

/**
 * FlatZinc of about `bytes` in the style that MiniZinc writes. Its last constraint forces the output array `x` to all
 * zeros and propagation fixes the rest, so a solver's time on it is loading and one round of propagation.
 */
export function generateFlatZinc(bytes: number): string {
  const random = new Random(1);
  const blocks = Math.max(3, Math.round(bytes / BLOCK_BYTES));
  const int = (block: number): string => `X_INTRODUCED_${3 * (block % blocks)}_`;
  const bool = (block: number): string => `X_INTRODUCED_${3 * (block % blocks) + 1}_`;
  const bit = (block: number): string => `X_INTRODUCED_${3 * (block % blocks) + 2}_`;
  const defined = '::var_is_introduced :: is_defined_var';
  const variables: string[] = [];
  const constraints: string[] = [];
  for (let i = 0; i < blocks; i++) {
    variables.push(
      `var 0..${random.between(5, 100)}: ${int(i)};`,
      `var bool: ${bool(i)} ${defined};`,
      `var 0..1: ${bit(i)} ${defined};`,
    );
    const weights = [random.between(1, 9), random.between(1, 9), -random.between(1, 9)];
    constraints.push(
      `constraint int_lin_le([${weights}],[${int(i)},${int(i + 1)},${bit(i + 2)}],${random.between(20, 200)});`,
      `constraint int_le_reif(${int(i)},${int(i + 2)},${bool(i)}):: defines_var(${bool(i)});`,
      `constraint bool2int(${bool(i)},${bit(i)}):: defines_var(${bit(i)});`,
      `constraint bool_clause([${bool(i)},${bool(i + 1)}],[${bool(i + 2)}]);`,
    );
  }
  const ints = Array.from({ length: blocks }, (_, i) => int(i));
  return [
    variables.join('\n'),
    `array [1..${blocks}] of var int: x:: output_array([1..${blocks}]) = [${ints}];`,
    constraints.join('\n'),
    `constraint int_lin_le([${ints.map(() => 1)}],x,0);`,
    'solve satisfy;\n',
  ].join('\n');
}
