gap> START_TEST("consistency.tst");
gap> G := Group((1, 2, 3, 4), (1, 3));;

# Decisions are stabilised as a set.
gap> Size(TvDecisionStabiliser(G, [3, 1], false));
4
gap> Size(TvDecisionStabiliser(G, [3, 1], true));
2
gap> TvDecisionStabiliser(G, [], false) = G;
true

# A tree spans the orbit.
gap> TvOrbitEdges(GeneratorsOfGroup(G), 1, 5);
[ [ 1, 2, 1 ], [ 1, 3, 2 ], [ 3, 4, 1 ] ]
gap> TvOrbitEdges(GeneratorsOfGroup(G), 5, 5);
[  ]

# The stabilisers' orbits are as many as the orbits on pairs.
gap> TvPairOrbits(G, 5, [1, 5]).minima;
[ [ 1, 2, 3, 2, 5 ], [ 1, 1, 1, 1, 5 ] ]
gap> H := WreathProduct(CyclicGroup(IsPermGroup, 3), SymmetricGroup(3));;
gap> Length(Set(TvPairOrbits(H, 9, [1]).minima[1])) = Length(Orbits(H, Tuples([1 .. 9], 2), OnPairs));
true

# Images outside a list, against whole orbits.
gap> TvImagesOutside(G, [[2, 4], [1, 2], [1, 3], [2, 3], [3, 4]]);
[ [  ], [ 1, 4 ], [  ], [ 1, 4 ], [ 1, 4 ] ]
gap> sets := Filtered(Combinations([1 .. 9], 3), set -> set <> [1, 2, 4]);;
gap> List(TvImagesOutside(H, sets), IsEmpty) = List(sets, set -> not [1, 2, 4] in Orbit(H, set, OnSets));
true
gap> TvImagesOutside(G, []);
[  ]
gap> STOP_TEST("consistency.tst");
