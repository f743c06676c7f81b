# Graph automorphisms, from bliss in the digraphs package, which is loaded on first use.

DeclareGlobalName("Digraph");

# neighbours[v] lists v's neighbours, and colours[v] is a number that automorphisms must keep.
TvGraphAutomorphisms := function(neighbours, colours)
  local distinct;
  if LoadPackage("digraphs", false : OnlyNeeded) <> true then
    ErrorNoReturn("this GAP lacks the digraphs package, which finds automorphisms");
  fi;
  distinct := Set(colours);
  return AutomorphismGroup(Digraph(neighbours), List(colours, c -> PositionSorted(distinct, c)));
end;

TvOperations.graph_automorphisms := function(neighbours, colours)
  return List(GeneratorsOfGroup(TvGraphAutomorphisms(neighbours, colours)),
              g -> ListPerm(g, Length(colours)));
end;

# Generators of what the automorphisms do to a set of vertices that they preserve, each as the
# points that it moves and their images.
TvAutomorphismsOn := function(neighbours, colours, points)
  local generators;
  generators := List(GeneratorsOfGroup(TvGraphAutomorphisms(neighbours, colours)),
                     g -> RestrictedPerm(g, points));
  return List(Filtered(DuplicateFreeList(generators), g -> g <> ()), TvSparse);
end;

# Which of some lists of permutations lie in G and, taken in turn, enlarge the subgroup that
# `known` generates; and whether that reaches G. Permutations are lists of images.
TvEnlarging := function(G, known, candidates)
  local H, useful, k, elements;
  H := SubgroupNC(G, List(known, PermList));
  useful := [];
  for k in [1 .. Length(candidates)] do
    elements := List(candidates[k], PermList);
    if TvOrder(H) < TvOrder(G) and ForAll(elements, g -> g in G)
        and not ForAll(elements, g -> g in H) then
      H := SubgroupNC(G, Concatenation(GeneratorsOfGroup(H), elements));
      Add(useful, k);
    fi;
  od;
  return [useful, TvOrder(H) = TvOrder(G)];
end;

TvOperations.automorphisms_on := TvAutomorphismsOn;
TvOperations.enlarging := TvEnlarging;
TvOperations.column_structures := G -> TvColumnStructures(G);
