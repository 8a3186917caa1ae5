// Finds the variables that need no search though no equation defines them: a penalty with `shortage >= need - sum`,
// a makespan, a facility that is open if it is used, a literal that only implies something. The objective presses
// such a variable one way, and it goes as far as the inequalities that hold it back allow.
import { type Clock, FALSE, NONE, type Steps, TRUE } from '@tautline/core';
import { Maximum } from './measures';
import { type Network, Rule } from './network';

/** Which way a variable helps a rule to hold, or a sum to rise. */
function helpOf({ vars, weights, guard }: Rule, v: number): number {
  return guard >> 1 === v ? (guard & 1) * 2 - 1 : (weights[vars.indexOf(v)] ?? 0);
}

/** Completes the rules' outputs, and the network's order. */
export function* chooseOutputs(network: Network, clock: Clock): Steps {
  const { rules, min, max, subject, literals, objective } = network;
  const uses = min.map((): Rule[] => []);
  const helps = min.map((): number[] => []);
  const definers = min.map((): Rule[] => []);
  const isPinned = min.map((_, v) => subject[v] !== NONE || literals[v] !== undefined || min[v] === max[v]);
  for (const rule of rules) {
    const { output, measure, scope, vars, weights } = rule;
    const isMonotone = output === NONE ? rule.isInequality : measure?.slope !== 0;
    scope.forEach((v, i) => {
      uses[v].push(rule);
      helps[v].push(vars[i] === v ? weights[i] : helpOf(rule, v));
      if (!isMonotone || v === output) isPinned[v] = true;
    });
    if (new Set(vars).size < vars.length || vars.includes(rule.guard >> 1)) for (const v of scope) isPinned[v] = true;
    if (output !== NONE) definers[output].push(rule);
    if (clock.spend(30 + 10 * scope.length)) yield;
  }

  // By variable: about what a rise costs. It spreads from the objective to what each computed variable depends on.
  const price = new Float64Array(min.length);
  const queue = new Set<number>();
  const charge = ({ vars, weights }: Rule, factor: number, but: number): void => {
    vars.forEach((v, i) => {
      if (v !== but) price[v] += factor * weights[i];
      queue.add(v);
    });
    clock.spend(4 * vars.length);
  };
  const isInteger = (v: number): boolean => max[v] - min[v] > 1;
  /** Of several that a rule holds back, it computes the one that stands out. */
  const outranks = (v: number, other: number): boolean =>
    isInteger(v) === isInteger(other) ? 2 * uses[v].length <= uses[other].length : isInteger(v);
  const taken = new Set<Rule>();
  const bounds = [0, 1].map(() => new Map<Rule, Rule | undefined>());
  const goal = objective.vars.length === 1 ? objective.vars[0] : NONE;
  const holdersOf = (v: number): Rule[] => {
    const holders: Rule[] = [];
    for (const [k, rule] of uses[v].entries()) {
      const help = helps[v][k] * price[v];
      if (rule.output === NONE) {
        if (help <= 0) continue;
        const isRival = (u: number, i: number): boolean =>
          u !== v && !isPinned[u] && price[u] * rule.weights[i] > 0 && !outranks(v, u);
        if (taken.has(rule) || rule.vars.some(isRival)) return [];
        holders.push(rule);
      } else if (isInteger(v) && rule.guard === TRUE && !rule.measure && rule.output !== goal && !taken.has(rule)) {
        // The bounds of an equation's output hold v back too, as in `sum + under - over = need`.
        const known = bounds[Number(help > 0)];
        if (!known.has(rule)) known.set(rule, boundOf(network, rule, Math.sign(help), clock));
        const bound = known.get(rule);
        if (bound === undefined) continue;
        if (uses[v].length > 1) return [];
        taken.add(rule);
        rules.push(bound);
        holders.push(bound);
      }
    }
    return holders;
  };
  function* spread(): Steps {
    for (const v of queue) {
      if (!isPinned[v] && price[v] !== 0) {
        definers[v] = holdersOf(v);
        isPinned[v] = definers[v].length > 0;
      }
      for (const rule of definers[v]) {
        const { measure } = rule;
        if (rule.output === NONE) taken.add(rule);
        charge(rule, -price[v] / (helpOf(rule, v) || 1), v);
        for (const u of measure?.slope ? measure.vars : []) {
          price[u] -= price[v] * helpOf(rule, v) * (measure?.slope ?? 0);
          queue.add(u);
        }
      }
      if (clock.spend(20 + 10 * uses[v].length)) yield;
    }
  }
  charge(objective, 1, NONE);
  yield* spread();
  // A literal that costs nothing, and only implies something, is as well true wherever it can be.
  for (const { guard, counterGuard } of rules) {
    if (guard <= FALSE || counterGuard !== FALSE || isPinned[guard >> 1] || price[guard >> 1] !== 0) continue;
    price[guard >> 1] = guard & 1 ? 1 : -1;
    const holders = holdersOf(guard >> 1);
    for (const rule of holders) taken.add(rule);
    definers[guard >> 1] = holders;
    isPinned[guard >> 1] = true;
    if (clock.spend(20 + 10 * uses[guard >> 1].length)) yield;
  }
  // The terms of the cost are what sums lead to from the objective.
  const terms = new Set(objective.vars);
  for (const v of terms) {
    const [rule] = definers[v];
    if (rule?.low === rule?.high && rule?.guard === TRUE && !rule.measure) for (const u of rule.vars) terms.add(u);
    else network.terms.set(v, price[v]);
  }
  for (const v of yield* sorted(network, definers, clock)) {
    const termPrice = terms.has(v) ? price[v] : 0;
    if (definers[v].length > 1) join(network, v, definers[v], Math.sign(price[v])).price = termPrice;
    else for (const rule of definers[v]) [rule.output, rule.price] = [v, termPrice];
    network.order.push(v);
    if (clock.spend(5 + 30 * definers[v].length)) yield;
  }
}

/** The inequality `side * (terms but the output) >= low` that the bounds of an equation's output imply, if it can fail. */
function boundOf({ min, max }: Network, equation: Rule, side: number, clock: Clock): Rule | undefined {
  const bound = new Rule(side * equation.low, Infinity);
  let least = 0;
  equation.vars.forEach((v, i) => {
    const weight = side * equation.weights[i];
    if (v === equation.output) bound.low -= weight * (weight > 0 ? max[v] : min[v]);
    else {
      bound.add(2 * v, weight);
      least += weight * (weight > 0 ? min[v] : max[v]);
    }
  });
  clock.spend(4 * equation.vars.length);
  return least < bound.low ? bound : undefined;
}

/** Kahn's topological sort of what is not searched. Where only cycles are left, one variable is searched after all. */
function* sorted({ subject }: Network, definers: Rule[][], clock: Clock): Steps<number[]> {
  const users = definers.map((): number[] => []);
  const waiting = new Int32Array(definers.length);
  for (let v = 0; v < definers.length; v++) {
    const inputs = subject[v] === NONE ? definers[v].flatMap((rule) => rule.scope) : [subject[v]];
    for (const u of inputs) {
      if (u === v) continue;
      users[u].push(v);
      waiting[v]++;
    }
    if (clock.spend(10 + 5 * inputs.length)) yield;
  }
  const all = [...definers.keys()];
  const done = all.filter((v) => waiting[v] === 0);
  const spare = [true, false].flatMap((isSlack) =>
    all.filter((v) => definers[v].length > 0 && (definers[v][0].output === NONE) === isSlack),
  );
  for (let at = 0, next = 0; at < definers.length; at++) {
    if (at === done.length) {
      while (waiting[spare[next]] <= 0) next++;
      const v = spare[next];
      for (const rule of definers[v].splice(0)) rule.output = NONE;
      waiting[v] = 0;
      done.push(v);
    }
    for (const user of users[done[at]]) if (--waiting[user] === 0) done.push(user);
    if (clock.spend(3 + users[done[at]].length)) yield;
  }
  return done.filter((v) => subject[v] !== NONE || definers[v].length > 0);
}

/** Gives each rule its own copy of v to compute, and makes v the greatest of those, or for `side` -1 the least. */
function join(network: Network, v: number, holders: readonly Rule[], side: number): Rule {
  const { min, max } = network;
  const vars = holders.map((rule) => {
    const copy = network.newVar(min[v], max[v]);
    rule.vars = rule.vars.map((u) => (u === v ? copy : u));
    if (rule.guard >> 1 === v) rule.guard += 2 * (copy - v);
    rule.output = copy;
    network.order.push(copy);
    return copy;
  });
  const rule = network.newRule(0, Infinity);
  rule.output = v;
  if (max[v] - min[v] === 1) {
    rule.add(2 * v, side * vars.length);
    for (const copy of vars) rule.add(2 * copy, -side);
  } else
    rule.add(2 * v, side).measure = new Maximum(
      vars.map((copy) => 2 * copy + Number(side < 0)),
      vars.map(() => 0),
      -1,
    );
  return rule;
}
