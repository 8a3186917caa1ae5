// The four levels on x1 = 3*x2 + 5*x3, from "Finite Domain Bounds Consistency Revisited". Each prunes more than the last.
import { type Domains, domainsOf, isConsistent, Model, Solver, solv, zbnd } from 'tautline';

const model = new Model();
const x1 = model.int([2, 3, 4, 6, 7], 'x1');
const x2 = model.int(0, 2, 'x2');
const x3 = model.int(0, 1, 'x3');
const variables = [x1, x2, x3];
const equation = x1.eq(x2.times(3).plus(x3.times(5)));

function show(label: string, domains: Domains | null): void {
  console.log(label.padEnd(8), variables.map((x) => `${x.name} in ${domains?.get(x)}`).join('  '));
}

// In a solver, a named level is exactly what propagation reaches.
const solver = new Solver(model);
for (const consistency of ['boundsR', 'boundsZ', 'boundsD', 'domain'] as const) {
  solver.push();
  solver.add(equation, { consistency });
  show(consistency, solver.propagate());
  solver.pop();
}

// The same without a solver, in the paper's own terms.
const fixpoint = solv([zbnd(equation)], domainsOf(variables));
show('zbnd', fixpoint);
console.log('bounds(D) consistent:', fixpoint !== null && isConsistent(equation, fixpoint, 'boundsD'));
