import type { RelationOperator } from '../operator';

export const AND: RelationOperator<null> = {
  name: 'and',
  associative: true,
  holds: (values) => !values.includes(0),
  format: (operands) => (operands.length === 0 ? 'true' : operands.join(' and ')),
};

export const OR: RelationOperator<null> = {
  name: 'or',
  associative: true,
  holds: (values) => values.includes(1),
  format: (operands) => (operands.length === 0 ? 'false' : operands.join(' or ')),
};

export const IMPLIES: RelationOperator<null> = {
  name: 'implies',
  holds: (values) => values[0] <= values[1],
  format: ([premise, conclusion]) => `${premise} implies ${conclusion}`,
};

export const IFF: RelationOperator<null> = {
  name: 'iff',
  holds: (values) => values[0] === values[1],
  format: ([left, right]) => `${left} iff ${right}`,
};

export const NOT: RelationOperator<null> = {
  name: 'not',
  holds: (values) => values[0] === 0,
  format: ([operand]) => `not ${operand}`,
};
