gap> START_TEST("shell.tst");

# Two interchangeable variables a[0] and a[1] in 0..2, and one that nothing moves, oddly named.
gap> cell := {name, k} -> rec(name := name, shown := name, number := k, array := ["a"], run := [0, 1, 3]);;
gap> model := TvModel(rec(generators := [[4, 5, 6, 1, 2, 3]], order := fail, degree := 6,
>   variables := [cell("a[0]", 0), cell("a[1]", 1),
>     rec(name := "x=1, \n", shown := "x=1, \\n", number := 2, array := fail, values := [-5, 7])]));;
gap> List([1, 6, 7], p -> TvLiteralOf(model, p));
[ "a[0]=0", "a[1]=2", "x=1, \\n=-5" ]
gap> ForAll([1 .. 8], p -> TvPointOf(model, TvLiteralOf(model, p)) = p);
true
gap> TvPointsOf(model, "a = [2, 0], x=1, \n=7");
[ 3, 4, 8 ]
gap> TvPointsOf(model, ["a[1]=1", 1, []]);
[ 1, 5 ]
gap> TvPointsOf(model, "a[0]=3");
Error, 3 is not in the domain of a[0]
gap> TvPointsOf(model, "a=[0,0,0]");
Error, a has 2 entries, not 3
gap> TvLiteralOf(model, 9);
Error, the literals are the points 1 to 8, and 9 is not one
gap> TvSpell(model, (1, 4)) = "a[0]=0 → a[1]=0, a[1]=0 → a[0]=0";
true

# Only the assigned prefix is compared: a[1]=2 alone may yet be least.
gap> List([[6], [3, 4], [1, 6], [3, 4, 8]], a -> TvSmallerAssignment(model, a));
[ fail, (1,4)(2,5)(3,6), fail, (1,4)(2,5)(3,6) ]
gap> [TvEmbedding(model, [1, 7], [2, 4, 7]), TvEmbedding(model, [1, 7], [2, 4, 8])];
[ (1,4)(2,5)(3,6), fail ]

# Branches: values merge under a value symmetry, and not under a swap of variables.
gap> TvBranchesOn(model, [], model.variables[1], [1 .. 3]);
[ [ 1 ], [ 2 ], [ 3 ] ]
gap> model.group := Group((1,2)(4,5), (1,2,3)(4,5,6));;
gap> TvBranchesOn(model, [1], model.variables[2], [4 .. 6]);
[ [ 4 ], [ 5, 6 ] ]

# Transporters, against GAP's own orbits.
gap> D := DihedralGroup(IsPermGroup, 12);; sets := Combinations([1 .. 6], 3);;
gap> ForAll(Cartesian(sets, sets), function(pair)
>   local g;
>   g := TvSetTransporter(D, pair[1], pair[2]);
>   if g = fail then return not pair[2] in Orbit(D, pair[1], OnSets); fi;
>   return g in D and OnSets(pair[1], g) = pair[2];
> end);
true

# Structure.
gap> List([D, SymmetricGroup(40), Group(())], TvStructure);
[ "D12", "S40", "1" ]
gap> TvStructure(MathieuGroup(24));
"composition factors M24"

#
gap> STOP_TEST("shell.tst");
