include "fzn_table_int.mzn";

% One table a step ties the symbol to the states on both sides of it.
predicate tautline_regular_nfa(
  array[int] of var int: symbol, int: Q, array[int, int] of set of int: d, int: q0, set of int: F
) =
  let {
    array[int] of int: cells = [[q, s, next][k] | q in 1..Q, s in index_set_2of2(d), next in d[q, s], k in 1..3];
    array[int, int] of int: moves = array2d(1..length(cells) div 3, 1..3, cells);
    array[0..length(symbol)] of var 1..Q: state;
  } in
    state[0] = q0 /\ state[length(symbol)] in F /\
    forall (i in index_set(symbol)) (fzn_table_int([state[i - 1], symbol[i], state[i]], moves));
