import type { Constraint } from '@tautline/model';
import { type FlatZincError, quote } from '../error';
import type { Call } from '../reader/call';
import type { Arguments, Definition } from './arguments';
import { builtins, CONNECTIVES } from './builtins';
import { globals } from './globals';
import { always, type Flag } from './operands';
import { resources } from './resources';

type Statement = (args: Arguments) => Constraint;

function equivalence(control: Flag, constraint: Constraint): Constraint {
  if (typeof control !== 'number') return control.iff(constraint);
  return control === 1 ? constraint : constraint.not();
}

function implication(control: Flag, constraint: Constraint): Constraint {
  if (typeof control !== 'number') return control.implies(constraint);
  return control === 1 ? constraint : always();
}

/** Finds what a call states. Every predicate also has a `_reif` and an `_imp` form. */
export class Predicates {
  private readonly definitions = new Map<string, Definition>(
    Object.entries({ ...builtins(), ...globals(), ...resources() }),
  );
  private readonly statements: (Statement | undefined)[] = [];
  private readonly reified: Definition[] = [];

  state(args: Arguments): Constraint {
    const { call } = args;
    const statement = this.statements[call.predicate] ?? this.resolve(call);
    this.statements[call.predicate] = statement;
    try {
      return statement(args);
    } catch (error) {
      throw call.refusal(error);
    }
  }

  /** The constraint that the last argument of a `_reif` call stands for. */
  reifiedBy(args: Arguments): Constraint {
    const { call } = args;
    this.reified[call.predicate] ??= this.definitionOf(call);
    const [arity, state] = this.reified[call.predicate];
    if (call.arity !== arity + 1) throw wrongArity(call, arity + 1);
    return state(args);
  }

  private definitionOf(call: Call): Definition {
    const base = baseOf(call.name);
    const definition = this.definitions.get(base) ?? this.definitions.get(`fzn_${base}`);
    if (definition === undefined) throw call.error(unknownPredicate(call.name));
    return definition;
  }

  private resolve(call: Call): Statement {
    const { name } = call;
    const base = baseOf(name);
    const [arity, state] = this.definitionOf(call);
    const link = name.endsWith('_imp') ? implication : equivalence;
    const mayBePlain = base === name;
    const mayBeLinked = base !== name || CONNECTIVES.includes(name);
    return (args) => {
      if (mayBePlain && call.arity === arity) return state(args);
      if (mayBeLinked && call.arity === arity + 1) return link(args.flag(arity), state(args));
      throw wrongArity(call, mayBeLinked ? arity + 1 : arity);
    };
  }
}

const baseOf = (name: string): string => name.replace(/_(reif|imp)$/, '');

function wrongArity(call: Call, expected: number): FlatZincError {
  return call.error(`${call.name} takes ${expected} argument${expected === 1 ? '' : 's'}, not ${call.arity}`);
}

function unknownPredicate(name: string): string {
  if (name.includes('float'))
    return `${quote(name)} is a constraint on floats, and Tautline solves integer and Boolean models only`;
  return `unknown constraint ${quote(name)}: compile the model with Tautline's solver configuration`;
}
