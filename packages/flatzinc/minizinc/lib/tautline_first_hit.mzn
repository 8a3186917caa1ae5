% The index is the first place at which `hit` is true.
predicate tautline_first_hit(array[int] of var bool: hit, var int: index) =
  index in index_set(hit) /\
  forall (i in index_set(hit)) (
    (index = i -> hit[i]) /\ (hit[i] -> index <= i)
  );
