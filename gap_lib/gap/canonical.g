# A canonical image of a set: the same set for every member of its orbit.
#
# It fixes one point at a time, and keeps every image that could still be the result, as in Linton's
# "Finding the smallest image of a set". Two choices keep that list short. It keeps only the images
# whose counts in the stabiliser's orbits are least, and it takes the next point from the orbit that
# offers the fewest choices. So the result need not be the lex-least image.

# Returns rec(image, element), where element takes the set to its image.
TvCanonicalImage := function(G, set)
  local n, runners, minima, profiles, best, counts, point, tree, g, next, seen, runner,
        source, image;
  set := Set(set);
  n := Maximum(LargestMovedPoint(G), MaximumList(set, 0));
  runners := [rec(image := set, element := (), symmetries := TvSetStabiliser(G, set))];
  repeat
    minima := TvOrbitMinima(G, n);
    profiles := List(runners, runner -> SortedList(minima{runner.image}));
    best := Minimum(profiles);
    runners := runners{Positions(profiles, best)};
    # An orbit that the set holds whole can tell no two images apart.
    counts := Difference(Collected(best), Collected(minima));
    if IsEmpty(counts) then
      return rec(image := runners[1].image, element := runners[1].element);
    fi;
    point := Minimum(List(counts, Reversed))[2];
    tree := TvOrbitTree(G, point);
    next := [];
    seen := [];
    for runner in runners do
      # Points that a symmetry of the set links lead to the same images.
      for source in List(Orbits(runner.symmetries, Filtered(runner.image, p -> minima[p] = point)),
                         orbit -> orbit[1]) do
        g := TvTreeElement(tree, source) ^ -1;
        image := OnSets(runner.image, g);
        if not image in seen then
          AddSet(seen, image);
          Add(next, rec(image := image, element := runner.element * g,
                        symmetries := Stabilizer(runner.symmetries, source) ^ g));
        fi;
      od;
    od;
    runners := next;
    G := TvPointStabiliser(G, point);
  until false;
end;

TvOperations.canonical_image := {G, set} -> TvCanonicalImage(G, set).image;
