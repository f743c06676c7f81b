# GE-trees for value symmetries. Roney-Dougal, Gent, Kelsey and Linton, "Tractable symmetry
# breaking using restricted search trees", Sections 3 and 4.
#
# Below a node there is one branch for each orbit of the stabiliser of the decisions on the next
# variable's values. That is sound and complete when no element moves a variable, in any order of
# the variables.

# The orbits, among the points in `values`, that are worth a branch. By Lemma 9 an orbit that has
# lost a point to propagation holds no solution, so `values` is what is left of a domain.
TvGETreeBranches := function(G, decisions, values)
  local orbits;
  orbits := List(Orbits(TvStabiliser(G, decisions), values), Set);
  return Set(Filtered(orbits, orbit -> IsSubset(values, orbit)));
end;

# All that a search needs at a node, whichever variable it picks: the stabiliser's orbits and order.
TvGETreeNode := {G, n, decisions} -> TvSubgroupTable(TvStabiliser(G, decisions), n);

TvOperations.getree_node := TvGETreeNode;
