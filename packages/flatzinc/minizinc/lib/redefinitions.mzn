% MiniZinc turns each set variable into one Boolean for each possible member.
include "nosets.mzn";

% Half reification spares a sum the propagation of its negation. Comparisons with a constant stay fully
% reified, since their Boolean then is a literal that the solver has anyway.
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r);
