# The form of a group that the cell walk needs: a forest of symmetric groups, the variables as
# tuples of its points, and a few cosets. It is found from any generators, and needs no stabiliser
# chain unless they hide its swaps well.
#
# The search for swaps is a guess, and the result is proved. The forest's generators are conjugates
# of elements of G, tuples.g checks how they act, and G's generators permute the cosets.

TvMostCosets := 48;

# The class of a swap, or fail. `classes` keeps those that have been found.
TvKnownClass := function(G, t, classes)
  if not KnowsDictionary(classes, t) then
    AddDictionary(classes, t, [TvSwapClass(G, t)]);
  fi;
  return LookupDictionary(classes, t)[1];
end;

# The forest of some classes, or fail if there is none or it splits a variable.
TvWholeForest := function(G, owners, classes)
  local forest;
  forest := TvForest(G, Length(owners), classes);
  if forest = fail or not ForAll(forest.generators,
                                 g -> TvKeepsVariablesWhole(TvOnLiterals(forest, g), owners)) then
    return fail;
  fi;
  return forest;
end;

# Classes that share no literal cannot conflict, so many of them can be taken in one step.
TvDisjointForest := function(G, owners, swaps, classes)
  local moved, apart, t, class, forest;
  moved := [];
  apart := [];
  for t in swaps do
    if IsEmpty(Intersection(moved, MovedPoints(t))) then
      class := TvKnownClass(G, t, classes);
      if class = fail then
        break;
      fi;
      Add(apart, class);
      UniteSet(moved, Concatenation(class.supports));
    fi;
  od;
  forest := TvWholeForest(G, owners, apart);
  if forest = fail then
    return TvForest(G, Length(owners), []);
  fi;
  return forest;
end;

# The forest that comes of trying some involutions, those that move least first.
TvForestOfSwaps := function(G, owners, swaps, classes)
  local forest, failed, t, class, larger;
  swaps := Difference(swaps, [()]);
  StableSortBy(swaps, NrMovedPoints);
  forest := TvDisjointForest(G, owners, swaps, classes);
  failed := [];
  for t in swaps do
    if Length(failed) < 16 and Number(failed, size -> size = NrMovedPoints(t)) < 3
        and TvResidue(forest, TvExtended(forest, t)) <> () then
      class := TvKnownClass(G, t, classes);
      larger := fail;
      if class <> fail then
        larger := TvWholeForest(G, owners, Concatenation(forest.classes, [class]));
      fi;
      if larger <> fail then
        forest := larger;
      else
        Add(failed, NrMovedPoints(t));
      fi;
    fi;
  od;
  return forest;
end;

# Involutions that fix much of the base. Several are taken at each level, since on subsets only some
# of a level's cosets hold a swap.
TvLeanInvolutions := function(G)
  local levels;
  Size(G);
  levels := TvChain(G);
  return Concatenation(List([1 .. Length(levels)], function(level)
    local orbit;
    orbit := Set(levels[level].orbit);
    return List(orbit{[2 .. Minimum(4, Length(orbit))]},
                point -> TvInvolutionOf(TvLeanElement(levels, level, point)));
  end));
end;

# Two conjugates that swap the same points differ by an element that moves only their children.
TvTwists := function(G, forest)
  local generators, twists, class, k, j;
  generators := GeneratorsOfGroup(G);
  twists := [];
  for class in Filtered(forest.classes, class -> not IsBound(class.links)) do
    for k in [1 .. Minimum(12, Length(class.supports))] do
      for j in generators do
        j := TvConjugateSwap(class, generators, class.swap, k) ^ j;
        Add(twists, j * TvConjugateSwap(class, generators, class.swap,
                                        LookupDictionary(class.numbers, MovedPoints(j))));
      od;
    od;
  od;
  return List(twists, TvInvolutionOf);
end;

# The form, or fail. It is a forest with `arrays`, `cosets` and the group's `order`. `owners` gives
# each literal's variable, and the literals of a variable are consecutive. A group of order up
# to `small` gets none.
TvCellForm := {G, owners, small} ->
  TvFormInStages(G, owners, small, ["residues", "residues", "chain", "residues", "end"]);

# Each stage tries the swaps so far, and its name says where the next ones come from.
TvFormInStages := function(G, owners, small, stages)
  local swaps, classes, best, stage, forest, residues;
  swaps := List(GeneratorsOfGroup(G), TvInvolutionOf);
  classes := NewDictionary((), true);
  best := fail;
  for stage in stages do
    forest := TvForestOfSwaps(G, owners, swaps, classes);
    forest.order := Product(forest.sorts, sort -> Factorial(Length(sort.points))) / 2 ^ forest.idle;
    forest.cosets := fail;
    if not HasSize(G) or Size(G) <= TvMostCosets * forest.order then
      forest.cosets := TvForestCosets(forest, TvMostCosets);
    fi;
    if forest.cosets <> fail then
      forest.order := forest.order * (1 + Length(forest.cosets));
      if forest.order <= small then
        return fail;
      fi;
    fi;
    if forest.cosets <> fail and not IsEmpty(forest.sorts)
        and (best = fail or Length(forest.cosets) < Length(best.cosets)) then
      forest.arrays := TvArrays(forest, owners);
      if forest.arrays <> fail then
        best := forest;
      fi;
    fi;
    # With few cosets, the random elements of one stage have met them all.
    if (best <> fail and IsEmpty(best.cosets)) or stage = "end"
        or (forest.cosets <> fail and stage = "chain" and (best <> fail or IsEmpty(forest.sorts))) then
      break;
    elif stage = "residues" then
      residues := Difference(List(forest.whole, g -> TvResidue(forest, g)), [()]);
      swaps := Concatenation(List(forest.classes, class -> class.swap), swaps,
                             List(residues, TvInvolutionOf), TvTwists(G, forest));
      if Length(residues) > 1 then
        Append(swaps, TvRandomInvolutions(Group(residues, ())));
      fi;
      if forest.cosets <> fail and best = fail then
        Append(swaps, TvRandomInvolutions(G));
      fi;
    elif Length(owners) <= 3000 then
      Append(swaps, TvLeanInvolutions(G));
    fi;
  od;
  return best;
end;

# A handle cannot stand for fail, so the form is wrapped.
TvOperations.cell_form := {G, owners, small} -> rec(form := TvCellForm(G, owners, small));
TvOperations.cell_tables := function(found)
  local form, size;
  form := found.form;
  if form = fail then
    return fail;
  fi;
  size := form.n + Sum(form.sorts, sort -> Length(sort.points));
  return rec(sizes := List(form.sorts, sort -> Length(sort.points)),
             parents := List(form.sorts, sort -> sort.parent), arrays := form.arrays,
             cosets := List(form.cosets, g -> ListPerm(g, size)), idle := form.idle,
             order := form.order);
end;
