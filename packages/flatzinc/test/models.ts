import { listOf } from './builtin-cases';

/** Ten sums of scattered weights to bring near their targets, which no search does exactly in a test's time. */
function marketSplit(maxGap, goal) {
  const picks = listOf(90, (i) => `b${i}`);
  const rows = listOf(10, (row) => {
    const weights = picks.map((_, i) => ((row + 3) * (i + 7) ** 3 + 31 * i * row ** 2) % 101);
    const target = Math.floor(weights.reduce((total, weight) => total + weight) / 2);
    return `var 0..${maxGap}: gap${row}; constraint int_lin_eq([${weights}, 1], [${picks}, gap${row}], ${target});`;
  });
  return `${picks.map((pick) => `var 0..1: ${pick};`).join('')} ${rows.join('\n')}
    var 0..99999: total :: output_var;
    constraint int_lin_eq([${rows.map(() => 1)}, -1], [${rows.map((_, row) => `gap${row}`)}, total], 0);
    solve :: int_search([${picks}], input_order, indomain_min, complete) ${goal};`;
}

/** Solutions come at once, a proof never. */
export const endlessOptimisation = () => marketSplit(9999, 'minimize total');

export const endlessSatisfaction = () => marketSplit(0, 'satisfy');
