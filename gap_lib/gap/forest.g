# Arranges the points of some classes of swaps as a forest.
#
# A sort is a set of points that can be permuted in every way. It is a root, or it belongs to a point
# of another sort and moves with it, as a column's alphabet does. The forest's group is all such
# permutations: a direct product of iterated wreath products of symmetric groups.
#
# Elements here are extended: they act on the n literals, and on the points, which are numbered from
# n + 1, sort by sort. A sort has its `points`, its `parent` point or fail, and for each point its
# `children` and an element of its `star`, which swaps that point with the first.

# An extended element, from what it does to each class. The points are numbered class by class.
TvJoinActions := function(n, classes, g, action)
  local images, class;
  images := ListPerm(g, n);
  for class in classes do
    Append(images, Length(images) + action(class));
  od;
  return PermList(images);
end;

TvExtended := {forest, g} ->
  TvJoinActions(forest.n, forest.classes, g, class -> TvClassAction(class, g)) ^ forest.numbering;

TvOnLiterals := {forest, g} -> RestrictedPermNC(g, [1 .. forest.n]);

# The classes' sets of points, each with its star, and with the points that it `follows`.
TvLooseSorts := function(n, classes, generators)
  local sorts, offset, class, t, sort, other, moving;
  sorts := [];
  offset := n;
  for class in classes do
    t := TvJoinActions(n, classes, class.swap, other -> TvClassAction(other, class.swap));
    if class.sign then
      t := t * (offset + 1, offset + 2);
    fi;
    Append(sorts, ListN(class.sets, TvStars(class, generators, t),
                        {set, star} -> rec(points := offset + set, star := star, follows := [])));
    offset := offset + class.size;
  od;
  for other in Filtered(sorts, sort -> Length(sort.points) > 2) do
    for sort in sorts do
      moving := PositionsProperty(other.star, u -> not sort.points[1] ^ u in sort.points);
      if Length(moving) = 1 then
        AddSet(sort.follows, other.points[moving[1]]);
      elif not IsEmpty(moving) then
        AddSet(sort.follows, other.points[1]);
      fi;
    od;
  od;
  return sorts;
end;

TvConjugateSort := {sort, g} -> rec(
  points := OnTuples(sort.points, g), star := OnTuples(sort.star, g),
  children := List(sort.children, own -> List(own, child -> TvConjugateSort(child, g))));

# The sorts, and then all that belongs to them, level by level.
TvWithDescendants := function(sorts)
  local sort;
  sorts := ShallowCopy(sorts);
  for sort in sorts do
    Append(sorts, Concatenation(sort.children));
  od;
  return sorts;
end;

# The forest of some classes, or fail if a swap moves points that do not belong to its own two.
TvForest := function(G, n, classes)
  local forest, loose, pure, grow, points, sort, j, child;
  forest := rec(n := n, classes := classes, generators := []);
  forest.whole := List([1 .. Length(GeneratorsOfGroup(G))],
    j -> TvJoinActions(n, classes, GeneratorsOfGroup(G)[j], class -> class.moves[j]));
  loose := TvLooseSorts(n, classes, forest.whole);
  points := [n + 1 .. n + Sum(classes, class -> class.size)];
  pure := true;
  # Only a first point's children are looked for. The others' are their conjugates, so a swap and a
  # cycle for each sort that is grown here generate the whole forest's group.
  grow := follows -> List(Filtered(loose, sort -> sort.follows = follows), function(sort)
    local own, moved;
    own := grow(Union(follows, [sort.points[1]]));
    moved := 2 + 2 * Sum(TvWithDescendants(own), child -> Length(child.points));
    pure := pure and ForAll([2 .. Length(sort.star)], j ->
      sort.points[1] ^ sort.star[j] = sort.points[j] and Number(points, p -> p ^ sort.star[j] <> p) = moved);
    UniteSet(forest.generators, [sort.star[2], Product(sort.star)]);
    return rec(points := sort.points, star := sort.star,
               children := List(sort.star, u -> List(own, child -> TvConjugateSort(child, u))));
  end);
  forest.roots := grow([]);
  forest.sorts := TvWithDescendants(forest.roots);
  forest.numbering := Concatenation(List(forest.sorts, sort -> sort.points));
  if not pure or SortedList(forest.numbering) <> points then
    return fail;
  fi;

  forest.numbering := MappingPermListList(forest.numbering, points);
  forest.whole := OnTuples(forest.whole, forest.numbering);
  forest.generators := OnTuples(forest.generators, forest.numbering);
  for sort in forest.roots do
    sort.parent := fail;
  od;
  for sort in forest.sorts do
    sort.points := OnTuples(sort.points, forest.numbering);
    sort.star := OnTuples(sort.star, forest.numbering);
    for j in [1 .. Length(sort.points)] do
      for child in sort.children[j] do
        child.parent := sort.points[j];
      od;
    od;
  od;
  if TvSignBasis(forest) = fail then
    return fail;
  fi;
  return forest;
end;

# Signs commute, so the group that they generate is a vector space, and elimination gives a basis.
# Each step of it has a literal, and the elements that tell apart that literal's images.
TvSignBasis := function(forest)
  local flips, pivot, step, rest, g;
  flips := List(Filtered(forest.sorts, sort -> Length(sort.points) = 2),
                sort -> TvOnLiterals(forest, sort.star[2]));
  if not IsDuplicateFree(Concatenation(List(flips, MovedPoints)))
      and ForAny(forest.generators, g -> g ^ 2 = () and TvOnLiterals(forest, g) in flips
                                         and OnTuples(flips, TvOnLiterals(forest, g)) <> flips) then
    return fail;
  fi;
  forest.basis := [];
  # How many elements of the forest's group move no literal, as a power of 2.
  forest.idle := Length(flips);
  while not IsEmpty(flips) do
    pivot := SmallestMovedPoint(flips[1]);
    step := rec(literal := pivot, elements := [()], images := [pivot]);
    rest := [];
    for g in flips do
      if pivot ^ g in step.images then
        Add(rest, g * step.elements[Position(step.images, pivot ^ g)]);
      elif Length(step.images) >= 64 then
        return fail;
      else
        Append(step.elements, step.elements * g);
        step.images := List(step.elements, e -> pivot ^ e);
        forest.idle := forest.idle - 1;
      fi;
    od;
    Add(forest.basis, step);
    flips := Filtered(rest, g -> g <> ());
  od;
  return forest.basis;
end;

# g times an element of the forest's group, chosen so that the points of each of these sorts come
# from points with increasing keys. Parents must be listed before their children.
TvArranged := function(sorts, g, key)
  local sort, places, j;
  for sort in sorts do
    places := ListPerm(SortingPerm(List(sort.points, p -> key(p / g))), Length(sort.points));
    repeat
      j := places[1];
      if j = 1 then
        j := First([1 .. Length(places)], k -> places[k] <> k);
      fi;
      if j <> fail then
        g := g * sort.star[j];
        places{[1, j]} := places{[j, 1]};
      fi;
    until j = fail;
  od;
  return g;
end;

# One element, on the literals, for all of an extended element's coset of the forest's group. It is
# the identity for that group's own elements, if the group is normal.
TvResidue := function(forest, g)
  local step;
  g := TvArranged(Filtered(forest.sorts, sort -> Length(sort.points) > 2), g, IdFunc);
  g := TvOnLiterals(forest, g);
  for step in forest.basis do
    g := step.elements[PositionMinimum(List(step.images, p -> TvPivotRank(step, p ^ g)))] * g;
  od;
  return g;
end;

# An order of the literals in which the step's own comes first.
TvPivotRank := {step, p} -> p * SignInt(AbsInt(p - step.literal));

# An element from each coset other than the forest's group itself. It is fail if there are more
# than `most`, or if that group is not normal.
TvForestCosets := function(forest, most)
  local residues, cosets, seen, r, g, residue;
  residues := Difference(List(forest.whole, g -> TvResidue(forest, g)), [()]);
  residues := List(residues, g -> TvExtended(forest, g));
  if ForAny(residues, g -> ForAny(forest.generators, k -> TvResidue(forest, k ^ g) <> ())) then
    return fail;
  fi;
  cosets := [()];
  seen := [()];
  for r in cosets do
    for g in residues do
      residue := TvResidue(forest, r * g);
      if not residue in seen then
        AddSet(seen, residue);
        Add(cosets, TvExtended(forest, residue));
      fi;
    od;
    if Length(cosets) > most then
      return fail;
    fi;
  od;
  return cosets{[2 .. Length(cosets)]};
end;
