predicate tautline_diffn_nonstrict(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
);

% MiniZinc lets a side be negative, which no rectangle of the solver's may be.
predicate fzn_diffn_nonstrict(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) =
  if forall (side in dx ++ dy) (lb(side) >= 0) then tautline_diffn_nonstrict(x, y, dx, dy)
  else
    forall (i, j in index_set(x) where i < j) (
      dx[i] = 0 \/ dy[i] = 0 \/ dx[j] = 0 \/ dy[j] = 0 \/
      x[j] - x[i] >= dx[i] \/ x[i] - x[j] >= dx[j] \/ y[j] - y[i] >= dy[i] \/ y[i] - y[j] >= dy[j]
    )
  endif;
