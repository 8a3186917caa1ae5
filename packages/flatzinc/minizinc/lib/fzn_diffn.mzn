predicate tautline_diffn(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
);

% MiniZinc lets a side be negative, which no rectangle of the solver's may be.
predicate fzn_diffn(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) =
  if forall (side in dx ++ dy) (lb(side) >= 0) then tautline_diffn(x, y, dx, dy)
  else
    forall (i, j in index_set(x) where i < j) (
      x[j] - x[i] >= dx[i] \/ x[i] - x[j] >= dx[j] \/ y[j] - y[i] >= dy[i] \/ y[i] - y[j] >= dy[j]
    )
  endif;
