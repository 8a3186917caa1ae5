import { describeValue, type Engine, type Var } from '@tautline/core';
import { type Phase, VALUE_CHOICES, type ValueChoice } from '@tautline/search';
import type { Compiler } from '../compile/compiler';
import type { IntVar } from '../expressions/nodes';
import { checkVariable } from '../expressions/operands';
import type { SearchDomains, SearchPhase } from './options';

function searchDomains({ engine, vars }: Compiler, model: object): SearchDomains {
  const engineVar = (variable: IntVar): Var => {
    const { owner, index } = checkVariable(variable, "The argument of a search's `domains`");
    if (owner === model && index < vars.length) return vars[index];
    throw new RangeError(`${variable} is not a variable of the model that is being solved`);
  };
  return {
    min: (variable) => engine.min(engineVar(variable)),
    max: (variable) => engine.max(engineVar(variable)),
    size: (variable) => engine.size(engineVar(variable)),
    has: (variable, value) => Number.isInteger(value) && engine.has(engineVar(variable), value),
  };
}

/** A user's phase in the engine's terms. Where it has a function, its operands have been checked to be variables. */
export function compilePhase(
  compiler: Compiler,
  model: object,
  { variables, order = 'input', value = 'min' }: SearchPhase,
): Phase {
  const operands = variables.filter((operand) => typeof operand !== 'number') as IntVar[];
  const vars = operands.map((operand) => compiler.variable(operand));
  const domains = searchDomains(compiler, model);
  const ownOrder = (choose: Exclude<typeof order, string>): Phase['order'] => {
    return (engine: Engine, first: number): number => {
      const open = operands.filter((_, i) => i >= first && !engine.isFixed(vars[i]));
      const chosen = choose(open, domains);
      const place = operands.indexOf(chosen, first);
      if (place >= 0 && !engine.isFixed(vars[place])) return place;
      throw new RangeError(
        `A search's order must return one of the variables that it is given, but returned ${describeValue(chosen)}`,
      );
    };
  };
  const ownValue = (choose: Exclude<typeof value, string>): ValueChoice => {
    const variableOf = new Map(vars.map((x, i) => [x, operands[i]]));
    return (engine, x, decision) => {
      const variable = variableOf.get(x) as IntVar;
      const chosen = choose(variable, domains);
      if (domains.has(variable, chosen)) return decision.equal(x, chosen + 0);
      throw new RangeError(
        `A search's value must be one of ${variable}'s, ${engine.domain(x)}, but is ${describeValue(chosen)}`,
      );
    };
  };
  return {
    vars,
    order: typeof order === 'function' ? ownOrder(order) : order,
    value: typeof value === 'function' ? ownValue(value) : VALUE_CHOICES[value],
  };
}
