# Each algorithm against the whole group, on seeded random groups; lex-least also against `images`.
gap> START_TEST("groups.tst");
gap> LoadPackage("images", false);
true
gap> source := RandomSource(IsMersenneTwister, 7);;
gap> Some := list -> Filtered(list, x -> Random(source, [true, false]));;
gap> Shuffled := function(points)
>   local rest;
>   rest := ShallowCopy(points);
>   return MappingPermListList(points,
>                              List(points, p -> Remove(rest, Random(source, 1, Length(rest)))));
> end;;
gap> Matrices := function(h, w)
>   local cells;
>   cells := Cartesian([1 .. h], [h + 1 .. h + w]);
>   return Action(DirectProduct(SymmetricGroup(h), SymmetricGroup(w)), cells, OnTuples);
> end;;
gap> groups := List([1 .. 25], k -> Group(List([1, 2], j -> Shuffled(Some([1 .. 9]))), ()));;
gap> Append(groups, List([Matrices(3, 4), MathieuGroup(11), DihedralGroup(IsPermGroup, 20),
>                         WreathProduct(SymmetricGroup(3), SymmetricGroup(3)),
>                         Action(SymmetricGroup(5), Combinations([1 .. 5], 2), OnSets)],
>                        G -> G ^ Shuffled(MovedPoints(G))));
gap> Check := test -> ForAll(groups, G -> ForAll([1 .. 6], k -> test(G, Some([1 .. 12]))));;

# The questions that only earlier releases' traces ask
gap> G := TvOperations.sparse_group(TvOperations.automorphisms_on([[2, 3, 4], [1], [1], [1]],
>                                                                [0, 0, 0, 0], [2, 3, 4]));;
gap> [G = SymmetricGroup([2, 3, 4]), TvOperations.set_stabiliser_order(G, [2])];
[ true, 2 ]

# Automorphisms of a path with given images
gap> path := TvGraph([[2], [1, 3], [2, 4], [3]]);;
gap> List([[[1, 4], [4, 1]], [[1, 2], [2, 1]], [[1, 4, 2], [4, 1, 2]]],
>         map -> TvExtendsToAutomorphism(path, [0, 0, 0, 0], map[1], map[2]));
[ true, false, false ]
gap> TvExtendsToAutomorphism(path, [0, 0, 5, 0], [1, 4], [4, 1]);
false

# Lex-least tests
gap> Check({G, set} -> TvIsLexLeast(G, set) = IsMinimalImage(G, set, OnSets));
true
gap> Check({G, set} -> TvIsLexLeast(G, Minimum(Orbit(G, set, OnSets))));
true
gap> Check(function(G, set)
>   local g;
>   g := TvSmallerImage(G, set, set);
>   return g = fail or (g in G and OnSets(set, g) < set);
> end);
true
gap> big := Matrices(5, 6);;
gap> ForAll([1 .. 12], function(k)
>   local set;
>   set := Some(Some([1 .. 30]));
>   return TvIsLexLeast(big, MinimalImage(big, set, OnSets))
>          and TvIsLexLeast(big, set) = IsMinimalImage(big, set, OnSets);
> end);
true

# With two interchangeable variables over 1..3, B=3 alone refutes nothing, and A=2 removes B=1.
gap> TvSmallerImage(Group((1,4)(2,5)(3,6)), [6], []);
fail
gap> TvGAPLexSearch(Group((1,4)(2,5)(3,6)), [2], [2], [4, 5, 6], true).deletions;
[ 4 ]

# Dominance
gap> Check(function(G, state)
>   local nogood, g;
>   nogood := Some(Some([1 .. 12]));
>   g := TvDominatingElement(G, nogood, state);
>   if g = fail then
>     return not ForAny(Orbit(G, nogood, OnSets), image -> IsSubset(state, image));
>   fi;
>   return g in G and IsSubset(state, OnSets(nogood, g));
> end);
true

# Canonical images
gap> Check(function(G, set)
>   local found;
>   found := TvCanonicalImage(G, set);
>   return found.element in G and OnSets(set, found.element) = found.image
>          and TvCanonicalImage(G, OnSets(set, PseudoRandom(G))).image = found.image;
> end);
true

# Chains, cosets and orderings
gap> ForAll(groups, G -> Product(TvChain(G), tree -> Length(tree.orbit)) = Size(G));
true
gap> Check(function(G, points)
>   local H, elements;
>   H := Stabilizer(G, points{[1 .. QuoInt(Length(points), 3)]}, OnTuples);
>   elements := TvCosetRepresentatives(G, points{[1 .. QuoInt(Length(points), 3)]}, 9);
>   return IsSubset(H, elements) and SortedList(List(elements, g -> 9 ^ g)) = Set(Orbit(H, 9));
> end);
true
gap> TvOrderingPairs(Group((2,3)(5,6), (1,2)(4,5), (1,4)(2,5)(3,6)));
[ [ 1, 2 ], [ 1, 4 ], [ 1, 5 ], [ 1, 6 ], [ 2, 3 ] ]
gap> TvGETreeBranches(SymmetricGroup(5), [2], [1 .. 5]);
[ [ 1, 3, 4, 5 ], [ 2 ] ]
gap> TvGETreeBranches(SymmetricGroup(5), [2], [1 .. 4]);
[ [ 2 ] ]

# Columns, whatever the generators and the numbering
gap> hidden := Matrices(5, 9) ^ Shuffled([1 .. 45]);;
gap> hidden := Group(List([1 .. 4], k -> Product(GeneratorsOfGroup(hidden){[1 .. k]})));;
gap> List(TvInterchangeableColumns(hidden, fail, false), Length);
[ 9 ]
gap> TvOrder(hidden) = Factorial(5) * Factorial(9);
true
gap> TvLineGraph(hidden) <> fail and ForAll([1 .. 10], function(k)
>   local set, H;
>   set := Some(Some([1 .. 45]));
>   H := TvSetStabiliser(hidden, set);
>   return IsSubset(hidden, GeneratorsOfGroup(H))
>          and Size(Group(GeneratorsOfGroup(H), ())) = Size(H)
>          and Size(H) = Size(Stabilizer(hidden, set, OnSets));
> end);
true
gap> TvLineGraph(Action(DirectProduct(CyclicGroup(IsPermGroup, 5), SymmetricGroup(9)),
>                       Cartesian([1 .. 5], [6 .. 14]), OnTuples)) <> fail;
false

# An empty list from JSON is an ordinary one.
gap> List(TvFromJson(JsonStringToGap("[[2], []]"), false), IsHomogeneousList);
[ true, true ]
gap> STOP_TEST("groups.tst");
