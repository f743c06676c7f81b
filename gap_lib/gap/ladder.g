# The search that GAPLex and SBDD share: every way to map some of a set of points, the source,
# onto each prefix of a list, the target.
#
# An element that maps a subset onto the first k target points stands for its whole coset of their
# stabiliser. While that group is large it is the setwise stabiliser, so that one coset serves for
# all the orders in which the subset could be matched. A row with 7 ones then costs 2^7 cosets and
# not 7!. The groups depend only on the target, and are kept along the search path.

TvLargeStabiliser := 200;

# The rung for each prefix of the target, the empty one first.
TvLadder := function(G, n, target, setwise)
  local rungs, k, last, group, whole;
  if not IsBound(G!.tvRungs) or Length(G!.tvRungs[1].minima) < n then
    G!.tvRungs := [rec(group := G, minima := TvOrbitMinima(G, n), whole := true)];
  fi;
  rungs := G!.tvRungs;
  for k in [1 .. Length(target)] do
    last := rungs[k];
    if not IsBound(last.point) or last.point <> target[k] then
      while Length(rungs) > k do
        Remove(rungs);
      od;
      group := TvPointStabiliser(last.group, target[k]);
      whole := setwise and not IsIdenticalObj(group, last.group)
               and TvOrder(last.group) > TvLargeStabiliser;
      if whole then
        group := TvSetStabiliser(G, target{[1 .. k]});
      fi;
      rungs[k + 1] := rec(group := group, minima := last.minima, whole := whole);
      if not IsIdenticalObj(group, last.group) then
        rungs[k + 1].minima := TvOrbitMinima(group, Length(last.minima));
      fi;
      last.point := target[k];
      last.tree := TvOrbitTree(last.group, target[k]);
      last.inverses := [];
      Unbind(last.marks);
    fi;
  od;
  return rungs;
end;

# The cosets at the next rung. `marks` has a 2 for each point that can be matched next.
TvClimb := function(rung, fuse, source, cosets)
  local above, seen, coset, points, point, used, image, symmetries;
  above := [];
  seen := [];
  for coset in cosets do
    points := source{coset.next};
    if coset.symmetries <> fail and Length(points) > 1 then
      # Choices that a symmetry of the source links lead to the same images.
      points := List(OrbitsPerms(GeneratorsOfGroup(coset.symmetries), points), orbit -> orbit[1]);
    fi;
    for point in points do
      used := coset.used + 2 ^ PositionSorted(source, point);
      if not fuse or not used in seen then
        if fuse then
          AddSet(seen, used);
        fi;
        image := point ^ coset.element;
        if not IsBound(rung.inverses[image]) then
          rung.inverses[image] := TvTreeElement(rung.tree, image) ^ -1;
        fi;
        symmetries := coset.symmetries;
        if symmetries <> fail then
          symmetries := TvPointStabiliser(symmetries, point);
          if IsTrivial(symmetries) then
            symmetries := fail;
          fi;
        fi;
        Add(above, rec(element := coset.element * rung.inverses[image], used := used,
                       symmetries := symmetries));
      fi;
    od;
  od;
  return above;
end;

# Climbs the ladder. forbidden(rung, k) lists the points that no image may hold once it holds the
# first k of the target; it is asked again only if keys[k + 1] changes. `open` are points that may
# yet join the source. The result has:
#
#   witness    rec(element, point, depth) if an image holds a forbidden point; nothing else is set
#   deletions  the open points that would give such an image: the near misses
#   cosets     those that match the whole target
#   settled    whether, deletions made, only the identity can ever match the whole target
TvEmbed := function(G, target, source, open, forbidden, keys, setwise)
  local points, size, rungs, climb, result;
  source := Set(source);
  points := Concatenation(source, open);
  size := Length(source);
  rungs := TvLadder(G, Maximum(LargestMovedPoint(G), MaximumList(points, 0), MaximumList(target, 0),
                               MaximumList(Flat(keys), 0)),
                    target, setwise);
  climb := function(symmetries)
    local cosets, deletions, pending, k, rung, coset, marks, at;
    cosets := [rec(element := (), used := 0, symmetries := symmetries)];
    deletions := [];
    pending := [];
    for k in [0 .. Length(target)] do
      rung := rungs[k + 1];
      if not IsBound(rung.marks) or rung.key <> [k < Length(target), keys[k + 1]] then
        rung.key := [k < Length(target), keys[k + 1]];
        rung.marks := 0 * rung.minima;
        if k < Length(target) then
          rung.marks{rung.tree.orbit} := 2 + 0 * rung.tree.orbit;
        fi;
        for at in forbidden(rung, k) do
          rung.marks[at] := 1;
        od;
      fi;
      for coset in cosets do
        marks := rung.marks{OnTuples(points, coset.element)};
        at := Position(marks, 1);
        if at <> fail and at <= size then
          return rec(witness := rec(element := coset.element, point := points[at], depth := k));
        fi;
        while at <> fail do
          Add(deletions, points[at]);
          at := Position(marks, 1, at);
        od;
        coset.next := [];
        at := Position(marks, 2);
        while at <> fail and at <= size do
          Add(coset.next, at);
          at := Position(marks, 2, at);
        od;
        while at <> fail and Length(pending) < 100 do
          Add(pending, points[at]);
          at := Position(marks, 2, at);
        od;
      od;
      if k < Length(target) then
        cosets := TvClimb(rung, rungs[k + 2].whole, source, cosets);
        if symmetries = fail and Length(cosets) > 100 then
          return fail;
        fi;
      fi;
    od;
    if symmetries <> fail then
      deletions := Intersection(open, Union(Orbits(symmetries, Set(deletions))));
    fi;
    deletions := Set(deletions);
    return rec(deletions := deletions, cosets := List(cosets, coset -> coset.element),
               settled := Length(cosets) = 1 and Length(pending) < 100
                          and IsSubset(deletions, pending) and IsTrivial(rung.group)
                          and (symmetries = fail or IsTrivial(symmetries)));
  end;
  # The source's own symmetries are worth finding only once the cosets multiply.
  result := climb(fail);
  if result = fail then
    result := climb(TvSetStabiliser(G, source));
  fi;
  return result;
end;

# What a search needs of that result: fail to backtrack, or [deletions, settled].
TvVerdict := function(result)
  if IsBound(result.witness) then
    return fail;
  fi;
  return [result.deletions, result.settled];
end;
