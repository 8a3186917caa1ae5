include "tautline_first_index.mzn";

predicate tautline_inverse(array[int] of var int: f, int: f_first, array[int] of var int: invf, int: invf_first);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  tautline_inverse(f, tautline_first_index(f), invf, tautline_first_index(invf));
