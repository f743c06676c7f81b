# Stabiliser chains whose base follows the order of the points, and the tables that a compiled
# lex-leader test walks. After Crawford, Ginsberg, Luks and Roy, "Symmetry-breaking predicates
# for search problems", as Puget's "Breaking symmetry in injective problems" presents it.

# A point's orbit as a tree: generator labels[k] takes orbit[parents[k]] to orbit[k].
TvOrbitTree := function(G, point)
  local generators, tree, k, label, image;
  generators := GeneratorsOfGroup(G);
  tree := rec(orbit := [point], parents := [1], labels := [1], generators := generators,
              index := []);
  tree.index[point] := 1;
  k := 1;
  while k <= Length(tree.orbit) do
    for label in [1 .. Length(generators)] do
      image := tree.orbit[k] ^ generators[label];
      if not IsBound(tree.index[image]) then
        Add(tree.orbit, image);
        Add(tree.parents, k);
        Add(tree.labels, label);
        tree.index[image] := Length(tree.orbit);
      fi;
    od;
    k := k + 1;
  od;
  return tree;
end;

# An element that takes the tree's root to a point of its orbit.
TvTreeElement := function(tree, point)
  local g, k;
  g := ();
  k := tree.index[point];
  while k > 1 do
    g := tree.generators[tree.labels[k]] * g;
    k := tree.parents[k];
  od;
  return g;
end;

# One orbit tree for each level of the chain whose base is, each time, the least moved point.
TvChain := function(G)
  local levels, point;
  levels := [];
  while not IsTrivial(G) do
    point := SmallestMovedPoint(G);
    Add(levels, TvOrbitTree(G, point));
    G := TvPointStabiliser(G, point);
  od;
  return levels;
end;

TvSubgroupTable := {G, n} -> rec(minima := TvOrbitMinima(G, n), order := TvOrder(G));

# The level for `point` in the stabiliser of `fixed`, and with `onward` the rest of the chain.
TvChainTables := function(G, n, fixed, point, onward)
  local tables, tree, used;
  tables := [];
  G := TvStabiliser(G, fixed);
  repeat
    tree := TvOrbitTree(G, point);
    used := Set(tree.labels);
    G := TvPointStabiliser(G, point);
    Add(tables, rec(orbit := tree.orbit, parents := tree.parents,
                    labels := List(tree.labels, label -> PositionSorted(used, label)),
                    generators := List(tree.generators{used}, g -> ListPerm(g, n)),
                    stabiliser := TvSubgroupTable(G, n)));
    point := SmallestMovedPoint(G);
  until not onward or point = infinity;
  return tables;
end;

# The coset representative of a level that takes its base point to `point`, and then fixes as many
# later base points as it can. It tends to move little: a swap of two rows, or of two vertices.
TvLeanElement := function(levels, level, point)
  local g, tree, source;
  g := TvTreeElement(levels[level], point);
  for tree in levels{[level + 1 .. Length(levels)]} do
    source := tree.orbit[1] / g;
    if IsBound(tree.index[source]) then
      g := TvTreeElement(tree, source) * g;
    fi;
  od;
  return g;
end;

# Elements whose lex constraints are worth propagating beside a walk. If the chain has at most
# `most` cosets, there is a TvLeanElement for each. Otherwise each point gets one, from the deepest
# level whose orbit holds it. By Puget's Theorem 4, those imply the rest if the variables all
# differ. They only help to prune, so the list ends once they move TvMostImplied points in all.
TvMostImplied := 2 * 10 ^ 5;
TvImpliedElements := function(G, most)
  local levels, all, taken, elements, room, level, point, g;
  levels := TvChain(G);
  all := Sum(levels, tree -> Length(tree.orbit) - 1) <= most;
  taken := [];
  elements := [];
  room := TvMostImplied;
  for level in Reversed([1 .. Length(levels)]) do
    for point in levels[level].orbit do
      if room > 0 and point <> levels[level].orbit[1] and (all or not IsBound(taken[point])) then
        taken[point] := true;
        g := TvLeanElement(levels, level, point);
        AddSet(elements, g);
        room := room - NrMovedPoints(g);
      fi;
    od;
  od;
  return elements;
end;

# An order of the points 1..n for a walk. It repeatedly picks the point whose stabiliser fixes most
# others, and lists all that are newly fixed. A level of the walk then has many points to compare.
# For a graph's edges, this order goes vertex by vertex.
TvFixingOrder := function(G, n)
  local order, moved, leaders, left;
  moved := MovedPoints(G);
  order := Difference([1 .. n], moved);
  while not IsEmpty(moved) do
    leaders := Set(TvOrbitMinima(G, n){moved});
    leaders := leaders{[1 .. Minimum(8, Length(leaders))]};
    left := List(leaders, point -> NrMovedPoints(TvPointStabiliser(G, point)));
    G := TvPointStabiliser(G, leaders[PositionMinimum(left)]);
    Append(order, Difference(moved, MovedPoints(G)));
    moved := MovedPoints(G);
  od;
  return order;
end;

TvOperations.subgroup_table := TvSubgroupTable;
TvOperations.chain_tables := TvChainTables;
TvOperations.fixing_order := TvFixingOrder;
TvOperations.implied_elements := {G, most} -> List(TvImpliedElements(G, most), TvSparse);
TvOperations.elements := G -> List(Filtered(Elements(G), g -> g <> ()), TvSparse);
