# Set stabilisers for a group that is determined by its interchangeable rows and columns. Such a
# group is the automorphism group of a graph. Colouring the set in that graph and finding the
# automorphisms is far quicker than a backtrack search through a chain on hundreds of points.

# The points 1..n, coloured by orbit, and a vertex joined to each interchangeable row and column.
# It is fail unless that graph has no more automorphisms than G.
TvLineGraph := function(G)
  local graph, structure, lines, line, colour;
  if not IsBound(G!.tvLineGraph) then
    G!.tvLineGraph := fail;
    graph := rec(n := LargestMovedPoint(G));
    graph.colours := TvOrbitMinima(G, graph.n);
    graph.neighbours := List([1 .. graph.n], point -> []);
    colour := graph.n;
    lines := [];
    for structure in TvColumnStructures(G) do
      colour := colour + 1;
      for line in Difference(List(Concatenation(structure), Set), lines) do
        AddSet(lines, line);
        Add(graph.neighbours, line);
        Add(graph.colours, colour);
      od;
    od;
    if not IsEmpty(lines) and Size(TvLineGraphStabiliser(graph, [])) = TvOrder(G) then
      G!.tvLineGraph := graph;
    fi;
  fi;
  return G!.tvLineGraph;
end;

TvLineGraphStabiliser := function(graph, points)
  local colours, whole, H;
  colours := ShallowCopy(graph.colours);
  colours{points} := -colours{points};
  whole := TvGraphAutomorphisms(graph.neighbours, colours);
  H := Group(List(GeneratorsOfGroup(whole), g -> RestrictedPermNC(g, [1 .. graph.n])), ());
  # The lines are distinct sets of points, so nothing is lost in the restriction.
  SetSize(H, Size(whole));
  return H;
end;
