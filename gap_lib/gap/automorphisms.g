# Graph automorphisms, from bliss in the digraphs package, which is loaded on first use.

DeclareGlobalName("Digraph");
DeclareGlobalName("IsomorphismDigraphs");

# neighbours[v] lists v's neighbours.
TvGraph := function(neighbours)
  if LoadPackage("digraphs", false : OnlyNeeded) <> true then
    ErrorNoReturn("this GAP lacks the digraphs package, which finds automorphisms");
  fi;
  return Digraph(neighbours);
end;

# The package wants the colours numbered from 1, with no gaps.
TvNumberedColours := function(colours)
  local distinct;
  distinct := Set(colours);
  return List(colours, c -> PositionSorted(distinct, c));
end;

# colours[v] is a number that automorphisms must keep.
TvGraphAutomorphisms := function(neighbours, colours)
  return AutomorphismGroup(TvGraph(neighbours), TvNumberedColours(colours));
end;

# Whether some automorphism takes each of `points` to its entry in `images`, a permutation of them.
TvExtendsToAutomorphism := function(graph, colours, points, images)
  local before, after, marks;
  marks := Maximum(colours) + [1 .. Length(points)];
  before := ShallowCopy(colours);
  before{points} := marks;
  after := ShallowCopy(colours);
  after{images} := marks;
  return colours{points} = colours{images} and fail <> IsomorphismDigraphs(
    graph, graph, TvNumberedColours(before), TvNumberedColours(after));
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
TvOperations.graph := TvGraph;
TvOperations.extends_to_automorphism := TvExtendsToAutomorphism;
TvOperations.enlarging := TvEnlarging;
TvOperations.column_structures := G -> TvColumnStructures(G);
