include "tautline_first_index.mzn";

predicate tautline_subcircuit(array[int] of var int: xs, int: first);

predicate fzn_subcircuit(array[int] of var int: xs) = tautline_subcircuit(xs, tautline_first_index(xs));
