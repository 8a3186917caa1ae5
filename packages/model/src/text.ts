// Models, solutions and domains as text for a person: by name, cut short, and safe to print on a terminal.
import type { Domain } from '@tautline/core';
import { isTextChoice } from './expressions/choice';
import { BoolVar, type IntVar } from './expressions/nodes';
import { excerpt } from './expressions/printable';
import { quoted } from './expressions/spelling';
import type { Model } from './model';
import type { Objective } from './objectives';

const MOST_LINES = 40;
const MOST_VALUES = 200;
const MOST_LABELS = 12;
const LINE_WIDTH = 100;
const LONGEST_LINE = 300;

export function modelText(model: Model): string {
  const { variables, constraints, softConstraints, statedObjectives, hints } = model;
  const sizes = [
    counted(variables.length, 'variable'),
    counted(constraints.length, 'constraint'),
    ...(softConstraints.length > 0 ? [counted(softConstraints.length, 'soft constraint')] : []),
    ...(hints.size > 0 ? [counted(hints.size, 'hint')] : []),
  ];
  return block(`Model with ${sizes.join(', ')}`, [
    ...declarations(variables),
    ...cutShort(constraints, 'constraint', ({ name, constraint }) => `${titled(name)}${constraint}`),
    ...cutShort(softConstraints, 'soft constraint', ({ name, constraint, weight, priority, perUnit }) => {
      return `soft ${titled(name)}${constraint}, weight ${weight}${perUnit ? ' a unit' : ''}${ranked(priority)}`;
    }),
    ...cutShort(statedObjectives, 'objective', ({ sense, expression, priority }: Objective) => {
      return `${sense} ${expression}${ranked(priority)}`;
    }),
  ]);
}

export function solutionText(
  variables: readonly IntVar[],
  values: Float64Array,
  objectives: readonly number[],
): string {
  const costs =
    objectives.length === 0 ? '' : ` with objective${objectives.length > 1 ? 's' : ''} ${objectives.join(', ')}`;
  const entry = (variable: IntVar): string => {
    const value = values[variable.index];
    return `${variable.name} = ${isTextChoice(variable) ? quoted(variable.labelOf(value)) : value}`;
  };
  return block(`Solution${costs}`, entries(variables, values.length, entry));
}

export function domainsText(variables: readonly IntVar[], domainOf: (variable: IntVar) => Domain): string {
  const entry = (variable: IntVar): string => `${variable.name} in ${setText(variable, domainOf(variable))}`;
  return block('Domains', entries(variables, variables.length, entry));
}

function block(title: string, lines: readonly string[]): string {
  return [title, ...lines.map((line) => `  ${excerpt(line, LONGEST_LINE)}`)].join('\n');
}

/** The first `count` variables, with a line for each row of a grid. */
function entries(variables: readonly IntVar[], count: number, entry: (variable: IntVar) => string): string[] {
  const lines: string[] = [];
  const rowOf = ({ name }: IntVar): string => name.replace(/\[\d+\]$|^_\d+$/, '[]');
  for (let i = 0; i < Math.min(count, MOST_VALUES); i++) {
    const text = entry(variables[i]);
    const joined = `${lines.at(-1)}, ${text}`;
    if (i > 0 && rowOf(variables[i]) === rowOf(variables[i - 1]) && joined.length <= LINE_WIDTH) {
      lines[lines.length - 1] = joined;
    } else lines.push(text);
  }
  return [...lines, ...more(count - MOST_VALUES, 'variable')];
}

/** A line for each run of variables that share a domain and, but for their places in a grid, a name. */
function declarations(variables: readonly IntVar[]): string[] {
  const lines: string[] = [];
  const stemOf = ({ name }: IntVar): string => name.replace(/\[\d+\]|^_\d+$/g, '[]');
  let start = 0;
  while (start < variables.length && lines.length < MOST_LINES) {
    const first = variables[start];
    const stem = stemOf(first);
    const isLike = (other: IntVar): boolean =>
      other.constructor === first.constructor &&
      other.domain.equals(first.domain) &&
      !(isTextChoice(first) && first.differsFrom(other)) &&
      stemOf(other) === stem;
    let end = start + 1;
    while (end < variables.length && isLike(variables[end])) end++;
    const names = end - start > 1 ? `${first.name} ... ${variables[end - 1].name}` : first.name;
    lines.push(first instanceof BoolVar ? `${names} Boolean` : `${names} in ${setText(first, first.domain)}`);
    start = end;
  }
  return [...lines, ...more(variables.length - start, 'variable')];
}

function setText(variable: IntVar, domain: Domain): string {
  if (!isTextChoice(variable)) return String(domain);
  const labels = variable.labels.filter((_, code) => domain.has(code));
  return `{${labels.slice(0, MOST_LABELS).map(quoted).join(', ')}${labels.length > MOST_LABELS ? ', ...' : ''}}`;
}

function cutShort<Item>(items: readonly Item[], noun: string, write: (item: Item) => string): string[] {
  return [...items.slice(0, MOST_LINES).map(write), ...more(items.length - MOST_LINES, noun)];
}

function more(count: number, noun: string): string[] {
  return count > 0 ? [`... and ${counted(count, `more ${noun}`)}`] : [];
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function titled(name: string | undefined): string {
  return name === undefined ? '' : `${name}: `;
}

function ranked(priority: number): string {
  return priority === 0 ? '' : `, priority ${priority}`;
}
