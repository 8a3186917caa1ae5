import { checkInteger } from '@tautline/core';
import type { Constraint, Expr, IntVar, Operand } from '../expressions/nodes';
import { checkChoice, checkOptions } from '../expressions/operands';
import { type AddOptions, Model } from '../model';
import { checkPriority, type SoftOptions } from '../objectives';
import { Definitions } from './definitions';
import { openDocument } from './envelope';
import { at, fieldsAt, flagAt, isPlainObject, listAt, refuse } from './fields';
import { MODEL_FORMAT } from './format';
import { tooDeep } from './limits';
import { operatorBuilders } from './operators';
import { DEEPEST_ARGUMENT } from './portable';
import { domainAt, StoredNode } from './stored-node';

/** How a document is read. */
export interface DocumentOptions {
  /** A module, or any object, that holds the `portable` functions which the document calls. */
  readonly definitions?: object;
}

/** The model in a document, given as JSON text or as parsed data. Any fault throws a `DocumentError`. */
export function fromDocument(document: unknown, options?: DocumentOptions): Model {
  checkOptions(options, 'fromDocument()', ['definitions']);
  return new DocumentReader(document, new Definitions(options?.definitions)).model;
}

/** Builds everything through the public API, so that a document can state nothing that a program could not. */
export class DocumentReader {
  readonly model = new Model();
  private readonly expressions: Expr[] = [];
  private readonly priorities = new Set<number>();
  private readonly builders = operatorBuilders();

  constructor(
    source: unknown,
    private readonly definitions: Definitions,
  ) {
    const sections: Record<string, (item: unknown, path: string) => void> = {
      variables: (item, path) => this.readVariable(item, path),
      expressions: (item, path) => this.expressions.push(this.readExpression(item, path)),
      constraints: (item, path) => this.readConstraint(item, path),
      softConstraints: (item, path) => this.readSoftConstraint(item, path),
      objectives: (item, path) => this.readObjective(item, path),
      hints: (item, path) => this.readHint(item, path),
    };
    const document = openDocument(source, MODEL_FORMAT, Object.keys(sections));
    for (const [section, read] of Object.entries(sections)) {
      if (document[section] === undefined) continue;
      listAt(document[section], section, (item, path) => at(path, () => read(item, path)));
    }
  }

  /** What a reference stands for. It can only point backwards, so there is no cycle. */
  readonly resolve = (reference: unknown, path: string): Operand => {
    if (typeof reference === 'number') return at(path, () => checkInteger(reference, 'a constant'));
    if (typeof reference !== 'string' || !/^[ve](0|[1-9]\d*)$/.test(reference)) {
      refuse(path, 'an integer, or a reference such as "v0" or "e0"', reference);
    }
    const isVariable = reference[0] === 'v';
    const list = isVariable ? this.model.variables : this.expressions;
    const found = list[Number(reference.slice(1))];
    return (
      found ?? refuse(path, `one of the ${list.length} ${isVariable ? 'variables' : 'expressions so far'}`, reference)
    );
  };

  private readVariable(item: unknown, path: string): void {
    const { name, domain, bool, labels } = fieldsAt(item, path, ['name', 'domain', 'bool', 'labels']);
    const isBool = flagAt(bool, `${path}.bool`);
    if (labels !== undefined) {
      if (isBool || domain !== undefined) refuse(`${path}.labels`, 'no labels beside "domain" or "bool"', labels);
      this.model.choice(
        listAt(labels, `${path}.labels`, (label) => label as string),
        name as string,
      );
    } else if (!isBool) this.model.int(domainAt(domain, `${path}.domain`), name as string);
    else if (domain === undefined) this.model.bool(name as string);
    else refuse(`${path}.domain`, 'no domain beside "bool"', domain);
  }

  private readExpression(item: unknown, path: string): Expr {
    if (isPlainObject(item) && 'call' in item) return this.readCall(item, path);
    const { op, operands, data = null } = fieldsAt(item, path, ['op', 'operands', 'data']);
    const build = this.builders.get(op) ?? refuse(`${path}.op`, 'the name of a built-in operator', op);
    const resolved = listAt(operands, `${path}.operands`, this.resolve);
    return build(new StoredNode(resolved, data, path, this.resolve));
  }

  private readCall(item: unknown, path: string): Expr {
    const { call, arguments: stored } = fieldsAt(item, path, ['call', 'arguments']);
    if (typeof call !== 'string') refuse(`${path}.call`, 'the name of a portable function', call);
    const make = this.definitions.get(call);
    return make(...listAt(stored, `${path}.arguments`, (argument, place) => this.readArgument(argument, place, 0)));
  }

  private readArgument(value: unknown, path: string, depth: number): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if ('ref' in value) return this.resolve(fieldsAt(value, path, ['ref']).ref, `${path}.ref`);
    if (depth === DEEPEST_ARGUMENT) throw tooDeep(path, DEEPEST_ARGUMENT);
    const inner = (item: unknown, place: string): unknown => this.readArgument(item, place, depth + 1);
    if (Array.isArray(value)) return listAt(value, path, inner);
    const { fields } = fieldsAt(value, path, ['ref', 'fields']);
    if (!isPlainObject(fields)) refuse(`${path}.fields`, 'an object', fields);
    return Object.fromEntries(Object.entries(fields).map(([key, item]) => [key, inner(item, `${path}.fields.${key}`)]));
  }

  private readConstraint(item: unknown, path: string): void {
    const { constraint, ...options } = fieldsAt(item, path, ['constraint', 'name', 'consistency', 'structural']);
    flagAt(options.structural, `${path}.structural`);
    this.model.add(this.resolve(constraint, `${path}.constraint`) as Constraint, options as AddOptions);
  }

  private readSoftConstraint(item: unknown, path: string): void {
    const { constraint, ...options } = fieldsAt(item, path, ['constraint', 'name', 'weight', 'perUnit', 'priority']);
    this.model.addSoft(this.resolve(constraint, `${path}.constraint`) as Constraint, options as SoftOptions);
  }

  private readObjective(item: unknown, path: string): void {
    const { sense, expression, ...options } = fieldsAt(item, path, ['sense', 'expression', 'priority']);
    const priority = checkPriority(options);
    if (this.priorities.has(priority)) throw new Error('a model has one objective for each priority');
    this.priorities.add(priority);
    const method = checkChoice(sense, 'The sense', ['minimize', 'maximize']);
    this.model[method](this.resolve(expression, `${path}.expression`), { priority });
  }

  private readHint(item: unknown, path: string): void {
    const { variable, value } = fieldsAt(item, path, ['variable', 'value']);
    this.model.hint(this.resolve(variable, `${path}.variable`) as IntVar, value as number);
  }
}
