include "fzn_global_cardinality.mzn";

predicate fzn_global_cardinality_low_up(
  array[int] of var int: xs, array[int] of int: cover, array[int] of int: lower_bound, array[int] of int: upper_bound
) =
  let {
    % A value listed twice must meet both pairs of bounds, but is counted once.
    array[int] of int: values = [v | v in array2set(cover)];
    array[index_set(values)] of var 0..length(xs): counts;
  } in
    forall (i in index_set(cover), j in index_set(values) where values[j] = cover[i]) (
      counts[j] >= lower_bound[i] /\ counts[j] <= upper_bound[i]
    ) /\
    fzn_global_cardinality(xs, values, counts);
