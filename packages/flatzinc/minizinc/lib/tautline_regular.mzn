% The transitions come state by state, each with one target (0 for none) for each symbol.
predicate tautline_regular(
  array[int] of var int: xs, set of int: symbols, array[int] of int: targets, int: start, set of int: accepting
);
predicate tautline_regular_reif(
  array[int] of var int: xs, set of int: symbols, array[int] of int: targets, int: start, set of int: accepting,
  var bool: b
);
