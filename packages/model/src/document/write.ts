import { describeValue } from '@tautline/core';
import { Choice } from '../expressions/choice';
import { BoolVar, type Compound, Expr, IntVar, isCompound, type Operand } from '../expressions/nodes';
import { checkOwner } from '../expressions/operands';
import { printable } from '../expressions/printable';
import { type AddedConstraint, Model } from '../model';
import type { SoftConstraint } from '../objectives';
import { DOCUMENT_VERSION } from './envelope';
import { isPlainObject } from './fields';
import {
  MODEL_FORMAT,
  type ModelDocument,
  type Reference,
  type StoredArgument,
  type StoredConstraint,
  type StoredExpression,
  type StoredSoftConstraint,
  type StoredVariable,
} from './format';
import { callOf } from './portable';

/** The operators whose meaning is a user's function. */
const HOLDING_CODE: readonly string[] = ['custom', 'predicate'];

/** A model as plain data, for `JSON.stringify`. Its `custom` and `predicate` constraints must be `portable`. */
export function toDocument(model: Model): ModelDocument {
  return new DocumentWriter(model).document();
}

export class DocumentWriter {
  private readonly expressions: StoredExpression[] = [];
  private readonly places = new Map<Expr, number>();
  /** By list of spans: the first expression that holds it. */
  private readonly calendars = new Map<unknown, Reference>();

  constructor(private readonly model: Model) {
    if (!(model instanceof Model)) throw new TypeError(`Expected a Model, but got ${describeValue(model)}`);
  }

  /** The model, with any further expressions that `reference` has been asked for. */
  document(): ModelDocument {
    const { model } = this;
    const soft = model.softConstraints;
    return {
      format: MODEL_FORMAT,
      version: DOCUMENT_VERSION,
      variables: model.variables.map(storeVariable),
      expressions: this.expressions,
      constraints: model.constraints.map((added) => this.storeConstraint(added)),
      ...(soft.length > 0 && { softConstraints: soft.map((each) => this.storeSoftConstraint(each)) }),
      objectives: model.statedObjectives.map(({ sense, expression, priority }) => ({
        sense,
        expression: this.reference(expression),
        ...(priority !== 0 && { priority }),
      })),
      hints: Array.from(model.hints, ([variable, value]) => ({ variable: this.reference(variable), value })),
    };
  }

  /** Stores an operand, unless it is stored already. */
  reference(operand: Operand): Reference {
    if (typeof operand === 'number') return operand;
    checkOwner(this.model, operand);
    if (operand instanceof IntVar) return `v${operand.index}`;
    if (!this.places.has(operand)) this.storeNest(operand as Compound);
    return `e${this.places.get(operand)}`;
  }

  private storeConstraint({ constraint, name, consistency, structural }: AddedConstraint): StoredConstraint {
    return {
      constraint: this.reference(constraint),
      ...(name !== undefined && { name }),
      ...(consistency !== undefined && { consistency }),
      ...(structural && { structural }),
    };
  }

  private storeSoftConstraint({ constraint, name, weight, priority, perUnit }: SoftConstraint): StoredSoftConstraint {
    return {
      constraint: this.reference(constraint),
      ...(name !== undefined && { name }),
      weight,
      ...(perUnit && { perUnit }),
      ...(priority !== 0 && { priority }),
    };
  }

  /** Stores operands before the nodes that use them, without recursion. */
  private storeNest(root: Compound): void {
    const pending = [root];
    while (pending.length > 0) {
      const { length } = pending;
      const node = pending[length - 1];
      const operands = callOf(node)?.uses ?? node.operands;
      for (let i = operands.length - 1; i >= 0; i--) {
        const operand = operands[i];
        if (isCompound(operand) && !this.places.has(operand)) pending.push(operand);
      }
      if (pending.length > length) continue;
      pending.pop();
      if (!this.places.has(node)) this.places.set(node, this.expressions.push(this.storeNode(node)) - 1);
    }
  }

  private storeNode(node: Compound): StoredExpression {
    const call = callOf(node);
    if (call !== undefined) return { call: call.name, arguments: call.args.map((item) => this.storeArgument(item)) };
    const { operator, data } = node;
    if (HOLDING_CODE.includes(operator.name) || typeof data === 'function') {
      throw new TypeError(
        `${printable(String(node))} holds code, which cannot go into a document or to a worker. Make it with a function wrapped in ` +
          "portable('name', ...), and export that from a module that the worker loads",
      );
    }
    const operands = node.operands.map((operand) => this.reference(operand));
    if (data === null) return { op: operator.name, operands };
    const earlier = this.calendars.get(data);
    // Thousands of tasks may share one long calendar.
    if (earlier === undefined && operator.name === 'workingTime')
      this.calendars.set(data, `e${this.expressions.length}`);
    return { op: operator.name, operands, data: earlier ?? copyOf(data) };
  }

  private storeArgument(value: unknown): StoredArgument {
    if (value instanceof Expr) return { ref: this.reference(value) };
    if (Array.isArray(value)) return value.map((item) => this.storeArgument(item));
    if (!isPlainObject(value)) return value as StoredArgument;
    return { fields: Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.storeArgument(item)])) };
  }
}

function storeVariable(variable: IntVar): StoredVariable {
  const { name, index, domain } = variable;
  const named = name === `_${index}` ? {} : { name };
  if (variable instanceof Choice) return { ...named, labels: [...variable.labels] };
  return variable instanceof BoolVar ? { ...named, bool: true } : { ...named, domain: domain.ranges() };
}

/** A node's data stays its own: editing a document must not change the model. */
function copyOf(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(copyOf);
  if (!isPlainObject(data)) return data;
  return Object.fromEntries(Object.entries(data).map(([key, item]) => [key, copyOf(item)]));
}
