import { checkInteger, Domain, describeValue } from '@tautline/core';
import type { Domains } from '../solver/domains';
import { type Constraint, condition, IntVar, type Operand } from './nodes';
import { checkList } from './operands';
import { AND } from './operators/logic';
import { quoted, spelt } from './spelling';

type Label = string | number;

/** What all choices of a model that have the same labels share. */
interface Coding {
  readonly labels: readonly Label[];
  readonly codes: ReadonlyMap<Label, number>;
  readonly domain: Domain;
}

const MOST_LISTED = 30;

const codings = /* @__PURE__ */ new WeakMap<object, Map<string, Coding>>();

/**
 * A variable that takes one of some labels, made by `Model.choice`. As an integer it is the place of its label,
 * counting from 0; where the labels are integers, it is the label.
 */
export class Choice<L extends string | number = string | number> extends IntVar {
  /** Its labels, in the order given. */
  readonly labels: readonly L[];
  /** @internal Whether its labels are strings, so that its values are their places. */
  readonly isText: boolean;
  private readonly codes: ReadonlyMap<unknown, number>;

  /** @internal */
  constructor(owner: object, index: number, labels: Iterable<L>, name: string | undefined) {
    const coding = codingOf(owner, labels, name ?? 'choice()');
    super(owner, index, coding.domain, name);
    this.codes = coding.codes;
    this.labels = coding.labels as readonly L[];
    this.isText = typeof this.labels[0] === 'string';
  }

  /** It has this label. */
  is(label: L): Constraint;
  is(label: L, extra?: unknown): Constraint {
    if (extra !== undefined) throw new TypeError("The method is() takes one label; for more, write x.in(['a', 'b'])");
    return super.eq(this.codeOf(label));
  }

  /** It has this label, or the same label as another choice. */
  override eq(other: Operand | L): Constraint {
    if (!this.differsFrom(other)) return super.eq(this.decoded(other));
    const rules = [...new Set([...this.labels, ...other.labels])].map((label) => {
      const [first, second] = matches([this, other], label);
      return second === undefined ? first.not() : first.iff(second);
    });
    return spelt(condition(AND, rules, null), [this, other], ([a, b]) => `${a} = ${b}`);
  }

  /** It does not have this label, or the same label as another choice. */
  override ne(other: Operand | L): Constraint {
    if (!this.differsFrom(other)) return super.ne(this.decoded(other));
    const shared = this.labels.filter((label) => other.codes.has(label));
    const rules = shared.map((label) => this.ne(label).or(other.ne(label)));
    return spelt(condition(AND, rules, null), [this, other], ([a, b]) => `${a} != ${b}`);
  }

  /** Its label comes before this one. */
  override lt(other: Operand | L): Constraint {
    return super.lt(this.ranked(other, 'lt()'));
  }

  /** Its label is this one or comes before it. */
  override le(other: Operand | L): Constraint {
    return super.le(this.ranked(other, 'le()'));
  }

  /** Its label comes after this one. */
  override gt(other: Operand | L): Constraint {
    return super.gt(this.ranked(other, 'gt()'));
  }

  /** Its label is this one or comes after it. */
  override ge(other: Operand | L): Constraint {
    return super.ge(this.ranked(other, 'ge()'));
  }

  /** It has one of these labels. */
  override in(labels: Domain | Iterable<L | number>): Constraint {
    if (labels instanceof Domain) return super.in(labels);
    return super.in(checkList(labels, 'the labels of in()', (label, place) => checkValue(this, label, place)));
  }

  /** The labels that it has left in the answer of `propagate` or `viable`, in the order given. None in null. */
  labelsIn(domains: Domains | null): L[] {
    if (domains === null) return [];
    const domain: unknown = domains?.get?.(this);
    if (domain instanceof Domain) return this.labels.filter((label) => domain.has(this.codeOf(label)));
    if (domains?.has?.(this) === false) {
      throw new TypeError(`labelsIn() needs Domains that hold ${this.name}; list it among the variables of viable()`);
    }
    throw new TypeError(`labelsIn() needs Domains that hold ${this.name}, but got ${describeValue(domains)}`);
  }

  /** @internal */
  has(label: unknown): label is L {
    return this.codes.has(label);
  }

  /** @internal The integer that a label stands for. */
  codeOf(label: unknown): number {
    const code = this.codes.get(label);
    if (code !== undefined) return code;
    const found = typeof label === 'string' ? quoted(label) : describeValue(label);
    throw new RangeError(`${this.name} has no label ${found}; its labels are ${listed(this.labels)}`);
  }

  /** @internal The label that one of its values stands for. */
  labelOf(code: number): L {
    return this.isText ? this.labels[code] : (code as L);
  }

  /** @internal Whether the same value means another label in `other`. */
  differsFrom(other: unknown): other is Choice {
    return this.isText && isTextChoice(other) && other.labels !== this.labels && other.owner === this.owner;
  }

  private decoded(other: Operand | L): Operand {
    return typeof other === 'string' ? this.codeOf(other) : (other as Operand);
  }

  private ranked(other: Operand | L, place: string): Operand {
    checkSameLabels([this, other], place);
    return this.decoded(other);
  }
}

export function isTextChoice(operand: unknown): operand is Choice<string> {
  return operand instanceof Choice && operand.isText;
}

/** Two choices of a list in which the same value means different labels, if there are any. */
export function mismatchIn(operands: readonly unknown[]): [Choice, Choice] | undefined {
  const first = operands.find(isTextChoice);
  const other = first && operands.find((operand) => first.differsFrom(operand));
  return other ? [first as Choice, other as Choice] : undefined;
}

/** For a function that compares the values of its operands, which means nothing between unlike choices. */
export function checkSameLabels(operands: readonly unknown[], place: string): void {
  const [a, b] = mismatchIn(operands) ?? [];
  if (a === undefined || b === undefined) return;
  throw new TypeError(
    `${place} needs choices with the same labels in the same order, but ${a.name} has ${listed(a.labels)} and ` +
      `${b.name} has ${listed(b.labels)}; give both all the labels, and rule some out with x.in([...])`,
  );
}

/** For each of the choices that has the label, the constraint that it takes it. */
export function matches(choices: readonly Choice[], label: Label): Constraint[] {
  return choices.filter((choice) => choice.has(label)).map((choice) => choice.is(label));
}

/** An integer, or the one that a label of `operand` stands for. */
export function checkValue(operand: unknown, value: unknown, place: string): number {
  return typeof value === 'string' && operand instanceof Choice ? operand.codeOf(value) : checkInteger(value, place);
}

/** As `checkValue`, for a value of any item of a list. */
export function valueChecker(operands: readonly Operand[], caller: string): (value: unknown, place: string) => number {
  checkSameLabels(operands, caller);
  const choice = operands.find(isTextChoice);
  return (value, place) => checkValue(choice, value, place);
}

function listed(labels: readonly Label[]): string {
  const shown = labels.slice(0, MOST_LISTED).map(quoted).join(', ');
  return labels.length > MOST_LISTED ? `${shown} and ${labels.length - MOST_LISTED} more` : shown;
}

function codingOf(model: object, labels: unknown, subject: string): Coding {
  const checked = checkList(labels, `the labels of ${subject}`, (label, place): Label => {
    if (typeof label === 'string') return label;
    if (Number.isInteger(label)) return checkInteger(label, place);
    throw new TypeError(`${place} must be a string or an integer, but is ${describeValue(label)}`);
  });
  const known = codings.get(model) ?? new Map<string, Coding>();
  const key = JSON.stringify(checked);
  const coding = known.get(key) ?? newCoding(checked, subject);
  codings.set(model, known.set(key, coding));
  return coding;
}

function newCoding(labels: Label[], subject: string): Coding {
  if (labels.length === 0) throw new RangeError(`The labels of ${subject} are empty; a choice needs at least one`);
  const codes = new Map<Label, number>();
  for (const label of labels) {
    if (codes.has(label)) throw new RangeError(`The labels of ${subject} have ${quoted(label)} twice`);
    if (typeof label !== typeof labels[0]) {
      throw new TypeError(`The labels of ${subject} must be all strings or all integers, but are ${listed(labels)}`);
    }
    codes.set(label, typeof label === 'string' ? codes.size : label);
  }
  return { labels: Object.freeze(labels), codes, domain: Domain.of(codes.values()) };
}
