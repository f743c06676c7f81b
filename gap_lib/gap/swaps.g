# Finds the points that an involution swaps, from its conjugates alone.
#
# If t is a transposition in a symmetric group on n points, its conjugates are the pairs of those
# points, and a point is the n - 1 pairs that hold it. A conjugate is known by its support, which is
# the set of literals that it moves. So swaps of the same two columns are one pair, whatever they do
# to those columns' own alphabets.

TvMostPairs := 20000;

# The conjugates of t, or fail if they cannot be transpositions or are too many.
TvConjugateSupports := function(G, t)
  local generators, class, room, commuting, k, j, image, number, s;
  generators := GeneratorsOfGroup(G);
  class := rec(swap := t, supports := [MovedPoints(t)], tree := [fail],
               moves := List(generators, g -> []));
  class.numbers := NewDictionary(class.supports[1], true);
  AddDictionary(class.numbers, class.supports[1], 1);
  room := Minimum(TvMostPairs, QuoInt(10 ^ 7, NrMovedPoints(t)));
  commuting := true;
  k := 1;
  while k <= Length(class.supports) do
    for j in [1 .. Length(generators)] do
      image := OnSets(class.supports[k], generators[j]);
      if image = class.supports[k] then
        number := k;
      else
        number := LookupDictionary(class.numbers, image);
      fi;
      if number = fail then
        Add(class.supports, image);
        Add(class.tree, [k, j]);
        number := Length(class.supports);
        AddDictionary(class.numbers, image, number);
        commuting := commuting and OnSets(image, t) = image;
        if number <= 40 then
          s := t * TvConjugateSwap(class, generators, t, number);
          if s ^ 2 <> () and s ^ 3 <> () then
            return fail;
          fi;
        fi;
        if number > room or (commuting and number * Length(image) > 64 * NrMovedPoints(G)) then
          return fail;
        fi;
      fi;
      class.moves[j][k] := number;
    od;
    k := k + 1;
  od;
  return class;
end;

# The conjugate of t that has the k-th support. t and the generators may act on more than literals.
TvConjugateSwap := function(class, generators, t, k)
  local path, j;
  path := [];
  while k > 1 do
    Add(path, class.tree[k][2]);
    k := class.tree[k][1];
  od;
  for j in Reversed(path) do
    t := t ^ generators[j];
  od;
  return t;
end;

# The class of a swap of two columns, where those are too many for their pairs to be listed; or
# fail. Its points are the columns, and its `supports` are too. Its `links` join them all in a tree.
# A link is a conjugate of t that swaps two `ends`, and comes `by` a generator `from` an earlier one.
TvWideClass := function(G, t)
  local orbit, n, class, part, k, j, ends;
  orbit := TvColumnOfSwap(G, t);
  if orbit <> fail then
    orbit := TvColumnOrbit(G, orbit);
  fi;
  if orbit = fail or Binomial(Length(orbit.sets), 2) <= TvMostPairs
      or not IsDuplicateFree(Concatenation(orbit.sets)) then
    return fail;
  fi;
  n := Length(orbit.sets);
  class := rec(swap := t, sign := false, size := n, sets := [[1 .. n]], supports := orbit.sets,
               numbers := orbit.numbers, moves := orbit.actions);
  class.links := [rec(ends := [1, LookupDictionary(orbit.numbers, OnSets(orbit.sets[1], t))])];
  if fail in class.links[1].ends then
    return fail;
  fi;
  part := List([1 .. n]);
  part[class.links[1].ends[2]] := 1;
  for k in [1 .. n - 1] do
    if k > Length(class.links) then
      return fail;
    fi;
    for j in [1 .. Length(class.moves)] do
      ends := class.moves[j]{class.links[k].ends};
      if part[ends[1]] <> part[ends[2]] then
        Add(class.links, rec(ends := ends, from := k, by := j));
        ends := SortedList(part{ends});
        ends := [ends[1], Positions(part, ends[2])];
        part{ends[2]} := ListWithIdenticalEntries(Length(ends[2]), ends[1]);
      fi;
    od;
  od;
  return class;
end;

# For each of a class's sets, and each point of it, a conjugate of t that swaps that point with the
# set's first. t and the generators may act on more than literals.
TvStars := function(class, generators, t)
  local swaps, step;
  if IsBound(class.links) then
    return [TvStarOfLinks(class, generators, t)];
  elif class.sign then
    swaps := [t];
    for step in class.tree{[2 .. Length(class.tree)]} do
      Add(swaps, swaps[step[1]] ^ generators[step[2]]);
    od;
    return List(swaps, swap -> [(), swap]);
  fi;
  return List(class.sets, set -> Concatenation([()], List(set{[2 .. Length(set)]},
    p -> TvConjugateSwap(class, generators, t, TvPairNumber(class, set[1], p)))));
end;

TvStarOfLinks := function(class, generators, t)
  local swaps, link, at, k, star, reached, p, q;
  swaps := [t];
  for link in class.links{[2 .. Length(class.links)]} do
    Add(swaps, swaps[link.from] ^ generators[link.by]);
  od;
  at := List(class.sets[1], p -> []);
  for k in [1 .. Length(swaps)] do
    Perform(class.links[k].ends, function(p) Add(at[p], k); end);
  od;
  star := [()];
  reached := [1];
  for p in reached do
    for k in at[p] do
      q := Sum(class.links[k].ends) - p;
      if not IsBound(star[q]) then
        star[q] := swaps[k];
        if p > 1 then
          star[q] := star[p] ^ swaps[k];
        fi;
        Add(reached, q);
      fi;
    od;
  od;
  return star;
end;

# The class of t, or fail. It has `size` points, numbered from 1, and `moves` says what each
# generator does to them. `sets` splits them into those that are interchangeable.
#
# If the conjugates commute, each is a `sign`: a symmetric group on two points. G need not act on
# those. They are given numbers all the same, and every element is taken to keep their order.
TvSwapClass := function(G, t)
  local class, pairs, movedBy, near, u, star, k, p, seen;
  class := TvConjugateSupports(G, t);
  if class = fail then
    return TvWideClass(G, t);
  fi;
  pairs := [1 .. Length(class.supports)];
  movedBy := g -> (k -> OnSets(class.supports[k], g) <> class.supports[k]);
  near := Filtered(pairs, movedBy(t));
  class.sign := IsEmpty(near);
  if class.sign then
    class.size := 2 * Length(pairs);
    class.sets := List(pairs, k -> [2 * k - 1, 2 * k]);
    class.moves := List(class.moves, images -> Concatenation(class.sets{images}));
    return class;
  fi;

  # If t is (a b) and u is (a c), the pairs that both move are (b c) and those that hold a.
  u := TvConjugateSwap(class, GeneratorsOfGroup(G), t, near[1]);
  star := Difference(Union([1, near[1]], Filtered(near, movedBy(u))),
                     [LookupDictionary(class.numbers, OnSets(class.supports[1], u))]);
  class.stars := [star];
  class.ends := List(pairs, k -> []);
  seen := [star];
  p := 0;
  for star in class.stars do
    p := p + 1;
    for k in star do
      Add(class.ends[k], p);
      if Length(class.ends[k]) > 2 then
        return fail;
      fi;
    od;
    for u in Set(class.moves, images -> Set(images{star})) do
      if not u in seen then
        AddSet(seen, u);
        Add(class.stars, u);
      fi;
    od;
  od;
  class.size := p;
  class.sets := Set(class.stars, star -> Union(class.ends{star}));
  if ForAny(class.ends, ends -> Length(ends) <> 2) or Sum(class.sets, Length) <> class.size
      or Sum(class.sets, set -> Binomial(Length(set), 2)) <> Length(pairs) then
    return fail;
  fi;
  class.moves := List(class.moves, images -> TvPointImages(class, k -> images[k]));
  return class;
end;

# The images of a class's points, given a function that gives the image of a support.
TvPointImages := function(class, image)
  if IsBound(class.links) then
    return List([1 .. class.size], image);
  elif class.sign then
    return Concatenation(List([1 .. Length(class.sets)], k -> class.sets[image(k)]));
  fi;
  return List(class.stars,
              star -> Intersection(class.ends[image(star[1])], class.ends[image(star[2])])[1]);
end;

# What any element of the group does to a class's points.
TvClassAction := {class, g} ->
  TvPointImages(class, k -> LookupDictionary(class.numbers, OnSets(class.supports[k], g)));

# The number of the conjugate that swaps two points.
TvPairNumber := {class, p, q} -> Intersection(class.stars[p], class.stars[q])[1];
