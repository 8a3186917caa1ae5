include "fzn_table_int.mzn";

% One table a step ties the symbol, the states on both sides of it and its cost.
predicate fzn_cost_regular(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
  array[int, int] of int: cost, var int: total_cost
) =
  let {
    array[int] of var int: symbol = array1d(xs);
    array[int] of int: cells = [[q, s, d[q, s], cost[q, s]][k] | q in 1..Q, s in 1..S where d[q, s] > 0, k in 1..4];
    array[int, int] of int: moves = array2d(1..length(cells) div 4, 1..4, cells);
    array[0..length(xs)] of var 1..Q: state;
    array[1..length(xs)] of var min(cost)..max(cost): step_cost;
  } in
    state[0] = q0 /\ state[length(xs)] in F /\ total_cost = sum(step_cost) /\
    forall (i in 1..length(xs)) (fzn_table_int([state[i - 1], symbol[i], state[i], step_cost[i]], moves));
