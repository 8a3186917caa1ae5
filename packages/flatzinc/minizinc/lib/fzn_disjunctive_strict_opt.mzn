predicate tautline_disjunctive_strict_opt(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var bool: present
);

predicate fzn_disjunctive_strict_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  forall (d in duration) (d >= 0) /\
  tautline_disjunctive_strict_opt([deopt(s) | s in start], duration, [occurs(s) | s in start]);
