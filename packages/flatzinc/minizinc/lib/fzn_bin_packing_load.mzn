include "tautline_first_index.mzn";

predicate tautline_bin_packing_load(
  array[int] of var int: load, int: first, array[int] of var int: bin, array[int] of int: weight
);

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight) =
  tautline_bin_packing_load(load, tautline_first_index(load), bin, weight);
