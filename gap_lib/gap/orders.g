# A group's order, membership in it, and the order of an assignment's stabiliser. On thousands of
# points a stabiliser chain takes seconds, so these use the group's form or its interchangeable
# columns where they can.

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

# The result of TvColumnQuotient, with the `families` and all their `columns`; or fail if there are
# none. Its `group` acts on the rows.
TvRowsOf := function(G)
  local families;
  if not IsBound(G!.tvRows) then
    families := TvInterchangeableColumns(G, fail, false);
    if IsEmpty(families) then
      G!.tvRows := fail;
    else
      G!.tvRows := TvColumnQuotient(G, families, LargestMovedPoint(G));
      G!.tvRows.families := families;
      G!.tvRows.columns := Set(Concatenation(families), Set);
    fi;
  fi;
  return G!.tvRows;
end;

# Whether G's order is known, once its form has been tried.
TvKnowsOrder := function(G)
  local form;
  if not HasSize(G) and not IsBound(G!.tvTriedForm) then
    G!.tvTriedForm := true;
    form := TvQuickForm(G, [1 .. LargestMovedPoint(G)]);
    if form <> fail then
      SetSize(G, form.order);
    fi;
  fi;
  return HasSize(G);
end;

TvOrder := function(G)
  local rows;
  if not HasSize(G) and not HasStabChainMutable(G) and NrMovedPoints(G) > 30
      and not TvKnowsOrder(G) and TvRowsOf(G) <> fail then
    rows := TvRowsOf(G);
    SetSize(G, Product(rows.families, columns -> Factorial(Length(columns)))
               * TvOrder(rows.group) * (1 + Length(rows.cosets)));
  fi;
  return Size(G);
end;

# Whether g is in G. A permutation that takes columns to columns and rows to rows is, just if what
# it does to the rows is in their group.
TvContains := function(G, g)
  local rows, images;
  if NrMovedPoints(G) <= TvFewPoints or HasStabChainMutable(G) or TvRowsOf(G) = fail then
    return g in G;
  fi;
  rows := TvRowsOf(G);
  g := First(List(Concatenation([()], rows.cosets), t -> LeftQuotient(t, g)),
             h -> OnSetsSets(rows.columns, h) = rows.columns);
  if g = fail or LargestMovedPoint(g) > Length(rows.numbers) then
    return false;
  fi;
  images := Set([1 .. Length(rows.numbers)], p -> rows.numbers{[p, p ^ g]});
  return Length(images) = Maximum(rows.numbers)
         and TvContains(rows.group, PermList(List(images, Last)));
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

# How many elements fix a set. A column's pattern is the rows in which it meets the set. Columns
# with one pattern can be permuted freely, and the rows must be permuted so as to keep the patterns.
# There must be no cosets, and the rows' group must be small or have a line graph.
TvFewRowPermutations := 1000;
TvColumnStabiliserOrder := function(rows, set)
  local points, holds, loose, patterns, freely, graph, pattern, moved;
  points := [1 .. Length(rows.numbers)];
  holds := BlistList(points, set);
  loose := Difference(points, Concatenation(rows.columns));
  # Each pattern comes with all its column's rows, since an empty one would not show its family.
  patterns := Collected(List(Concatenation(rows.columns, [loose]), column ->
    [Set(rows.numbers{column}), Set(rows.numbers{ListBlist(column, holds{column})})]));
  freely := Product(patterns, pattern -> Factorial(pattern[2]));
  patterns := Set(Filtered(patterns, pattern -> pattern[1][2] <> []),
                  pattern -> [pattern[2], pattern[1][2]]);
  if TvOrder(rows.group) <= TvFewRowPermutations then
    return freely * Number(rows.group,
                           g -> ForAll(patterns, p -> [p[1], OnSets(p[2], g)] in patterns));
  fi;
  graph := StructuralCopy(TvLineGraph(rows.group));
  for pattern in patterns do
    moved := Filtered(pattern[2], row -> row <= graph.n);
    Add(graph.neighbours, moved);
    Add(graph.colours, [pattern[1], Difference(pattern[2], moved)]);
  od;
  return freely * Size(TvGraphAutomorphisms(graph.neighbours, graph.colours));
end;

# A function that says how many elements fix an assignment, which is a set of literals. `owners`
# gives each literal's variable.
TvStabiliserCounter := function(G, owners)
  local form, rows;
  if NrMovedPoints(G) > TvFewPoints and TvOrder(G) > 10 ^ 6 then
    form := TvQuickForm(G, owners);
    if form <> fail then
      return set -> TvFormStabiliserOrder(form, set);
    fi;
    rows := TvRowsOf(G);
    if rows <> fail and IsEmpty(rows.cosets)
        and (TvOrder(rows.group) <= TvFewRowPermutations or TvLineGraph(rows.group) <> fail) then
      return set -> TvColumnStabiliserOrder(rows, set);
    fi;
  fi;
  return set -> Size(TvSetStabiliser(G, set));
end;

TvOperations.stabiliser_counter := TvStabiliserCounter;
TvOperations.stabiliser_order := {counter, literals} -> counter(Set(literals));
TvOperations.order := TvOrder;
