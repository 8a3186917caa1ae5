import type { Output } from './reader/program';

/** The values of a model's output variables by name. An array is flat, row by row. */
export type FlatZincValues = Record<string, number | boolean | (number | boolean)[]>;

const SOLUTION_END = '----------\n';
export const SEARCH_COMPLETE = '==========\n';
export const UNSATISFIABLE = '=====UNSATISFIABLE=====\n';
export const UNKNOWN = '=====UNKNOWN=====\n';

/** `numbers` holds the values of each output's terms. */
export function formatSolution(outputs: readonly Output[], numbers: readonly number[][]): string {
  let text = '';
  outputs.forEach(({ name, isBool, indexSets }, i) => {
    const items = (isBool ? numbers[i].map(Boolean) : numbers[i]).join(', ');
    const ranges = indexSets?.map(({ min, max }) => `${min}..${max}`);
    text += ranges ? `${name} = array${ranges.length}d(${ranges.join(', ')}, [${items}]);\n` : `${name} = ${items};\n`;
  });
  return text + SOLUTION_END;
}

export function valuesByName(outputs: readonly Output[], numbers: readonly number[][]): FlatZincValues {
  return Object.fromEntries(
    outputs.map(({ name, isBool, indexSets }, i) => {
      const items = isBool ? numbers[i].map(Boolean) : numbers[i];
      return [name, indexSets ? items : items[0]];
    }),
  );
}

export function formatStatistics(statistics: Record<string, number | undefined>): string {
  const known = Object.entries(statistics).filter(([, value]) => value !== undefined);
  return `${known.map(([name, value]) => `%%%mzn-stat: ${name}=${value}\n`).join('')}%%%mzn-stat-end\n`;
}
