include "transversal_table.mzn";

predicate fzn_table_bool(array[int] of var bool: x, array[int, int] of bool: t) =
  transversal_table([bool2int(b) | b in x], [bool2int(b) | b in array1d(t)]);
