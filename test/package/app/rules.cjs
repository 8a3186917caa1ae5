const { portable, predicate } = require('tautline');

exports.multipleOf = portable('multipleOf', (x, divisor) => predicate([x], ([value]) => value % divisor === 0));
