# The search that GAPLex and SBDD share. The source is a set of points and the target is a list. For
# each prefix of the target, it finds every way to map some of the source onto that prefix.
#
# An element that maps a subset onto the first k target points stands for its whole coset of their
# stabiliser. While the group is large, that is the setwise stabiliser. One coset then covers all
# the orders in which the subset could be matched, so a row with 7 ones costs 2^7 cosets and not 7!.
# The stabilisers depend only on the target, so they are kept from one node to the next.

TvLargeStabiliser := 200;

# A record for each prefix of the target, the empty one first. It has the prefix's stabiliser as
# `group`, that group's orbit `minima`, and whether it is the `whole` setwise stabiliser.
TvPrefixGroups := function(G, n, target, setwise)
  local prefixes, k, last, group, whole;
  if not IsBound(G!.tvPrefixes) or Length(G!.tvPrefixes[1].minima) < n then
    G!.tvPrefixes := [rec(group := G, minima := TvOrbitMinima(G, n), whole := true)];
  fi;
  prefixes := G!.tvPrefixes;
  for k in [1 .. Length(target)] do
    last := prefixes[k];
    if not IsBound(last.point) or last.point <> target[k] then
      while Length(prefixes) > k do
        Remove(prefixes);
      od;
      group := TvPointStabiliser(last.group, target[k]);
      whole := setwise and not IsIdenticalObj(group, last.group)
               and TvOrder(last.group) > TvLargeStabiliser;
      if whole then
        group := TvSetStabiliser(G, target{[1 .. k]});
      fi;
      prefixes[k + 1] := rec(group := group, minima := last.minima, whole := whole);
      if not IsIdenticalObj(group, last.group) then
        prefixes[k + 1].minima := TvOrbitMinima(group, Length(last.minima));
      fi;
      last.point := target[k];
      last.tree := TvOrbitTree(last.group, target[k]);
      last.inverses := [];
      Unbind(last.marks);
    fi;
  od;
  return prefixes;
end;

# From the cosets that match a prefix, those that match one more point. Each coset's `next` has the
# places in the source that can be matched. With `fuse`, cosets that use the same points are one.
TvMatchNextPoint := function(prefix, fuse, source, cosets)
  local longer, seen, coset, points, point, used, image, symmetries;
  longer := [];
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
        if not IsBound(prefix.inverses[image]) then
          prefix.inverses[image] := TvTreeElement(prefix.tree, image) ^ -1;
        fi;
        symmetries := coset.symmetries;
        if symmetries <> fail then
          symmetries := TvPointStabiliser(symmetries, point);
          if IsTrivial(symmetries) then
            symmetries := fail;
          fi;
        fi;
        Add(longer, rec(element := coset.element * prefix.inverses[image], used := used,
                        symmetries := symmetries));
      fi;
    od;
  od;
  return longer;
end;

# Runs the search. forbidden(prefix, k) lists the points that no image may hold once it holds the
# first k of the target; it is asked again only if keys[k + 1] changes. `open` are points that may
# yet join the source. The result has:
#
#   witness    rec(element, point, depth) if an image holds a forbidden point; nothing else is set
#   deletions  the open points that would give such an image if they joined the source
#   cosets     those that match the whole target
#   settled    whether only the identity can ever match the target, once the deletions are made
TvEmbed := function(G, target, source, open, forbidden, keys, setwise)
  local points, size, prefixes, match, result;
  source := Set(source);
  points := Concatenation(source, open);
  size := Length(source);
  prefixes := TvPrefixGroups(G, Maximum(LargestMovedPoint(G), MaximumList(points, 0), MaximumList(target, 0),
                               MaximumList(Flat(keys), 0)),
                    target, setwise);
  match := function(symmetries)
    local cosets, deletions, pending, k, prefix, coset, marks, at;
    cosets := [rec(element := (), used := 0, symmetries := symmetries)];
    deletions := [];
    pending := [];
    for k in [0 .. Length(target)] do
      prefix := prefixes[k + 1];
      if not IsBound(prefix.marks) or prefix.key <> [k < Length(target), keys[k + 1]] then
        prefix.key := [k < Length(target), keys[k + 1]];
        prefix.marks := 0 * prefix.minima;
        if k < Length(target) then
          prefix.marks{prefix.tree.orbit} := 2 + 0 * prefix.tree.orbit;
        fi;
        for at in forbidden(prefix, k) do
          prefix.marks[at] := 1;
        od;
      fi;
      for coset in cosets do
        marks := prefix.marks{OnTuples(points, coset.element)};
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
        cosets := TvMatchNextPoint(prefix, prefixes[k + 2].whole, source, cosets);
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
                          and IsSubset(deletions, pending) and IsTrivial(prefix.group)
                          and (symmetries = fail or IsTrivial(symmetries)));
  end;
  # The source's own symmetries are worth finding only once the cosets multiply.
  result := match(fail);
  if result = fail then
    result := match(TvSetStabiliser(G, source));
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
