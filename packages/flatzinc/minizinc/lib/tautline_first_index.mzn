% FlatZinc arrays start at 1, so a constraint whose values are indices is told where its array started.
function int: tautline_first_index(array[int] of var int: xs) =
  if length(xs) = 0 then 1 else min(index_set(xs)) endif;
