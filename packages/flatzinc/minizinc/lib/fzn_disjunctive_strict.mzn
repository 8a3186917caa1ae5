predicate tautline_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration);

predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  forall (d in duration) (d >= 0) /\ tautline_disjunctive_strict(start, duration);
