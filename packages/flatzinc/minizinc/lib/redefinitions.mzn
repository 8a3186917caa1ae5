% MiniZinc turns each set variable into one Boolean for each possible member.
include "nosets.mzn";
