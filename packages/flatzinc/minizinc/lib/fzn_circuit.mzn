include "tautline_first_index.mzn";

predicate tautline_circuit(array[int] of var int: xs, int: first);

predicate fzn_circuit(array[int] of var int: xs) = tautline_circuit(xs, tautline_first_index(xs));
