import { solveFlatZinc } from '../src';

/** What the solver prints for a model. */
export async function printed(source, options = {}) {
  let text = '';
  await solveFlatZinc(source, {
    ...options,
    write: (more) => {
      text += more;
    },
  });
  return text;
}

/** Splits solver output into its sorted solutions, each as `a=1;b=2`, and its closing status line. */
export function parseOutput(text) {
  const blocks = text.replace(/^%.*\n/gm, '').split('----------\n');
  const status = blocks.pop().trim();
  const solutions = blocks.map((block) => block.replace(/\s/g, '').split(';').filter(Boolean).sort().join(';'));
  return { solutions: solutions.sort(), status };
}

export async function allSolutions(source, options = {}) {
  return parseOutput(await printed(source, { allSolutions: true, ...options }));
}

/** The parsed output of a finished search with these solutions. */
export const complete = (solutions) => ({
  solutions: [...solutions].sort(),
  status: solutions.length > 0 ? '==========' : '=====UNSATISFIABLE=====',
});
