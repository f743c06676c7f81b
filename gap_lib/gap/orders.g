# The order of a group, and of an assignment's stabiliser. On thousands of points a stabiliser chain
# takes seconds, so they come from the group's form or its interchangeable columns where they can.

# On up to this many points a chain is about as quick as the search for a form.
TvFewPoints := 200;

# The form of a group on many points, if it can be found quickly and with no chain. Otherwise fail.
TvQuickForm := function(G, owners)
  if NrMovedPoints(G) <= TvFewPoints or TvIsWide(G) then
    return fail;
  fi;
  return TvFormInStages(G, owners, 0, ["residues", "residues", "end"]);
end;

# Whether the swap that moves least, among the generators, has very many columns. Finding a form
# takes time for each pair of them.
TvIsWide := function(G)
  local swaps, families;
  swaps := Difference(List(GeneratorsOfGroup(G), TvInvolutionOf), [()]);
  swaps := Filtered(swaps, t -> 50 * NrMovedPoints(t) < NrMovedPoints(G));
  SortBy(swaps, NrMovedPoints);
  return ForAny(swaps{[1 .. Minimum(3, Length(swaps))]}, function(t)
    families := TvFamiliesOfSwap(G, t);
    return families <> fail and ForAny(families, columns -> Length(columns) > 100);
  end);
end;

TvOrder := function(G)
  local form, families, quotient;
  if not HasSize(G) and not HasStabChainMutable(G) and NrMovedPoints(G) > 30 then
    form := TvQuickForm(G, [1 .. LargestMovedPoint(G)]);
    if form <> fail then
      SetSize(G, form.order);
      return form.order;
    fi;
    families := TvInterchangeableColumns(G, fail, false);
    if not IsEmpty(families) then
      quotient := TvColumnQuotient(G, families, LargestMovedPoint(G));
      SetSize(G, Product(families, columns -> Factorial(Length(columns)))
                 * TvOrder(quotient.group) * (1 + Length(quotient.cosets)));
    fi;
  fi;
  return Size(G);
end;

# How many elements fix a set with one literal for each variable. Those in the forest's group are
# the automorphisms of the set's graph. Another coset has as many, or none.
TvFormStabiliserOrder := function(form, set)
  local forest, images, graph;
  if not IsBound(form.kinds) then
    form.kinds := TvPointKinds(form);
  fi;
  images := [set];
  if not IsEmpty(form.cosets) then
    forest := ShallowCopy(form);
    forest.cosets := [];
    Append(images, List(form.cosets, g -> OnSets(set, g)));
    images := List(images, image -> OnSets(image, TvCanonisingElement(forest, image)));
  fi;
  graph := TvFormGraph(form, set);
  return Size(TvGraphAutomorphisms(graph.neighbours, graph.colours)) / 2 ^ form.idle
         * Number(images, image -> image = images[1]);
end;

# What stabiliser_order needs of a group on literals. `owners` gives each literal's variable.
TvOperations.on_assignments := function(G, owners)
  if TvOrder(G) <= 10 ^ 6 then
    return rec(group := G, form := fail);
  fi;
  return rec(group := G, form := TvQuickForm(G, owners));
end;

TvOperations.stabiliser_order := function(action, literals)
  if action.form = fail then
    return Size(TvSetStabiliser(action.group, literals));
  fi;
  return TvFormStabiliserOrder(action.form, Set(literals));
end;

TvOperations.order := TvOrder;
