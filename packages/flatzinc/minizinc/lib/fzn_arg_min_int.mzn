include "tautline_first_hit.mzn";

predicate fzn_minimum_arg_int(array[int] of var int: xs, var int: idx) =
  let {
    var int: best = min(xs);
  } in tautline_first_hit(array1d(index_set(xs), [x <= best | x in xs]), idx);
