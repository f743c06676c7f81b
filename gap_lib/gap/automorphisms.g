# Graph automorphisms, from bliss in the digraphs package, which is loaded on first use.

DeclareGlobalName("Digraph");

# neighbours[v] lists v's neighbours, and colours[v] is a number that automorphisms must keep.
TvGraphAutomorphisms := function(neighbours, colours)
  local distinct;
  if LoadPackage("digraphs", false) <> true then
    ErrorNoReturn("this GAP lacks the digraphs package, which finds automorphisms");
  fi;
  distinct := Set(colours);
  return AutomorphismGroup(Digraph(neighbours), List(colours, c -> PositionSorted(distinct, c)));
end;

TvOperations.graph_automorphisms := function(neighbours, colours)
  return List(GeneratorsOfGroup(TvGraphAutomorphisms(neighbours, colours)),
              g -> ListPerm(g, Length(colours)));
end;
