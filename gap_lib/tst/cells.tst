gap> START_TEST("cells.tst");

# A group on some things, as a group on the literals of a Boolean for each, behind random generators
gap> OnBooleans := function(G)
>   local n, H;
>   n := LargestMovedPoint(G);
>   H := Action(G, Cartesian([1 .. n], [0, 1]), {pair, g} -> [pair[1] ^ g, pair[2]]);
>   repeat
>     G := Group(List([1 .. 4], k -> Random(H)));
>   until Size(Group(GeneratorsOfGroup(G))) = Size(H);
>   return [G, Concatenation(List([1 .. n], x -> [x, x]))];
> end;;
gap> Shape := function(G)
>   local form;
>   form := CallFuncList(TvCellForm, Concatenation(OnBooleans(G), [0]));
>   if form = fail then
>     return fail;
>   fi;
>   return [Collected(List(form.sorts, sort -> Length(sort.points))), Length(form.cosets),
>           List(form.arrays, array -> array.parts), form.order = Size(G)];
> end;;
gap> Shape(Action(SymmetricGroup(9), Combinations([1 .. 9], 4), OnSets));
[ [ [ 9, 1 ] ], 0, [ [ 4 ] ], true ]
gap> Shape(Action(SymmetricGroup(7), Arrangements([1 .. 7], 3), OnTuples));
[ [ [ 7, 1 ] ], 0, [ [ 1, 1, 1 ] ], true ]
gap> Shape(WreathProduct(SymmetricGroup(3), SymmetricGroup(5)));
[ [ [ 3, 5 ], [ 5, 1 ] ], 0, [ [ 1, 1 ] ], true ]
gap> Shape(WreathProductProductAction(SymmetricGroup(5), SymmetricGroup(3)));
[ [ [ 5, 3 ] ], 5, [ [ 1, 1, 1 ] ], true ]

# Groups that have no form
gap> Shape(MathieuGroup(12));
fail
gap> Shape(AlternatingGroup(8));
fail

# Canonical images
gap> pair := OnBooleans(Action(SymmetricGroup(8), Combinations([1 .. 8], 3), OnSets));;
gap> form := TvCellForm(pair[1], pair[2], 0);;
gap> Canonical := set -> OnSets(set, TvCanonisingElement(form, set));;
gap> ForAll([1 .. 10], function(k)
>   local set;
>   set := List([1 .. 56], x -> 2 * x - Random([0, 0, 1]));
>   return TvCanonisingElement(form, set) in pair[1]
>          and Canonical(set) = Canonical(OnSets(set, Random(pair[1])));
> end);
true
gap> STOP_TEST("cells.tst");
