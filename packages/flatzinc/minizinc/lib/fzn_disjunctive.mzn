predicate tautline_disjunctive(array[int] of var int: start, array[int] of var int: duration);

predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  forall (d in duration) (d >= 0) /\ tautline_disjunctive(start, duration);
