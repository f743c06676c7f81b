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

# The same group from fewer generators. Swaps that each overlap the next are often the conjugates of
# the first under their product, and then those two stand for them all.
TvFewerGenerators := function(generators)
  local kept, rest, run, cycle, next, t, reached;
  kept := Filtered(generators, g -> g ^ 2 <> ());
  rest := Filtered(generators, g -> g ^ 2 = ());
  while not IsEmpty(rest) do
    run := [Remove(rest, 1)];
    repeat
      t := Last(run);
      # Only the next few are tried, since bliss finds a run's swaps one after another.
      next := First([1 .. Minimum(8, Length(rest))],
                    k -> t * rest[k] <> rest[k] * t and (t * rest[k]) ^ 3 = ());
      if next <> fail then
        Add(run, Remove(rest, next));
      fi;
    until next = fail;
    cycle := Product(Reversed(run));
    reached := 1;
    while reached < Length(run) and run[reached] ^ cycle = run[reached + 1] do
      reached := reached + 1;
    od;
    if reached > 2 then
      run := Concatenation([run[1], cycle], run{[reached + 1 .. Length(run)]});
    fi;
    Append(kept, run);
  od;
  return kept;
end;

# Generators, each as the points that it moves and their images, and the group's order.
TvOperations.automorphisms := function(neighbours, colours, concise)
  local G, generators;
  G := TvGraphAutomorphisms(neighbours, colours);
  generators := Filtered(GeneratorsOfGroup(G), g -> g <> ());
  if concise then
    generators := TvFewerGenerators(generators);
  fi;
  return [List(generators, TvSparse), Size(G)];
end;

# Which of some lists of permutations lie in G and, taken in turn, enlarge the subgroup that
# `known` generates; and whether that reaches G. Permutations are lists of images.
TvEnlarging := function(G, known, candidates)
  local H, useful, k, elements;
  H := SubgroupNC(G, List(known, PermList));
  useful := [];
  for k in [1 .. Length(candidates)] do
    elements := List(candidates[k], PermList);
    if TvOrder(H) < TvOrder(G) and ForAll(elements, g -> TvContains(G, g))
        and not ForAll(elements, g -> TvContains(H, g)) then
      H := SubgroupNC(G, Concatenation(GeneratorsOfGroup(H), elements));
      Add(useful, k);
    fi;
  od;
  return [useful, TvOrder(H) = TvOrder(G)];
end;

TvOperations.graph := TvGraph;
TvOperations.extends_to_automorphism := TvExtendsToAutomorphism;
TvOperations.enlarging := TvEnlarging;
TvOperations.column_structures := G -> TvColumnStructures(G);
