include "tautline_first_index.mzn";

predicate tautline_subcircuit_reif(array[int] of var int: xs, int: first, var bool: b);

predicate fzn_subcircuit_reif(array[int] of var int: xs, var bool: b) =
  tautline_subcircuit_reif(xs, tautline_first_index(xs), b);
