# Names each variable by a tuple of a forest's points, and each of its values by a label or a point.
#
# An array is an orbit of variables under the forest's group. Its tuples are made of `parts`, within
# which the order does not matter. For each tuple it lists the variable's `plain` literals, label by
# label, and then the `points` that are values and their `named` literals. A variable can have more
# than one tuple.
#
# Every generator is checked to take each tuple's literals to those of the tuple's image. That
# proves that the forest's group acts on the literals just as its generators do.

# The tuple of a variable, which is given by its literals; or fail if two sorts move its values.
TvTupleOf := function(forest, literals)
  local found, sorts, sort, swapped, classes, j, class, others, moved, first;
  found := rec(parts := [], points := [], named := []);
  sorts := ShallowCopy(forest.roots);
  for sort in sorts do
    swapped := function(a, b)
      if a = b then
        return literals;
      fi;
      return OnTuples(OnTuples(OnTuples(literals, sort.star[a]), sort.star[b]), sort.star[a]);
    end;
    # Points are alike if swapping them keeps the variable. The largest class is no part of its name.
    classes := [];
    for j in [1 .. Length(sort.points)] do
      class := First(classes, class -> swapped(class[1], j)[1] in literals);
      if class = fail then
        Add(classes, [j]);
      else
        Add(class, j);
      fi;
    od;
    if Length(sort.points) = 2 and swapped(1, 2) <> literals then
      classes := [[1], [2]];
    fi;
    StableSortBy(classes, Length);
    others := Remove(classes);
    for class in classes do
      if IsEmpty(sort.children[1]) and ForAll(class, j -> swapped(class[1], j) = literals) then
        Add(found.parts, sort.points{class});
      else
        Append(found.parts, List(class, j -> [sort.points[j]]));
      fi;
      Append(sorts, Concatenation(sort.children{class}));
    od;
    if Length(others) > 1 and swapped(others[1], others[2]) <> literals then
      moved := PositionsProperty(swapped(others[1], others[2]) - literals, d -> d <> 0);
      if Length(moved) <> 2 or not IsEmpty(found.points) then
        return fail;
      fi;
      # The first point's literal is the one that its swap with a third point moves too.
      first := First(moved, k -> swapped(others[1], Last(others))[k] <> literals[k]);
      if first = fail then
        return fail;
      fi;
      found.points := sort.points{others};
      found.named := List(others, j -> swapped(others[1], j)[first]);
    fi;
  od;
  found.plain := Difference(literals, found.named);
  if not IsDuplicateFree(found.named) then
    return fail;
  fi;
  return found;
end;

# The array of a variable, or fail if it has more than `most` tuples or the check fails.
TvArrayOf := function(forest, literals, most)
  local start, array, sets, at, part, numbers, k, g, tuple, plain, points, named, number;
  start := TvTupleOf(forest, literals);
  if start = fail then
    return fail;
  fi;
  array := rec(parts := List(start.parts, Length), tuples := [Concatenation(start.parts)],
               plain := [start.plain], points := [start.points], named := [start.named]);
  sets := [];
  at := 0;
  for part in array.parts do
    if part > 1 then
      Add(sets, [at + 1 .. at + part]);
    fi;
    at := at + part;
  od;
  numbers := NewDictionary([1], true);
  AddDictionary(numbers, array.tuples[1], 1);
  k := 1;
  while k <= Length(array.tuples) do
    for g in forest.generators do
      tuple := OnTuples(array.tuples[k], g);
      for part in sets do
        tuple{part} := Set(tuple{part});
      od;
      plain := OnTuples(array.plain[k], g);
      points := OnTuples(array.points[k], g);
      named := OnTuples(array.named[k], g);
      if not IsSSortedList(points) then
        SortParallel(points, named);
      fi;
      number := LookupDictionary(numbers, tuple);
      if number = fail then
        Add(array.tuples, tuple);
        Add(array.plain, plain);
        Add(array.points, points);
        Add(array.named, named);
        AddDictionary(numbers, tuple, Length(array.tuples));
      elif plain <> array.plain[number] or points <> array.points[number]
          or named <> array.named[number] then
        return fail;
      fi;
    od;
    if Length(array.tuples) > most then
      return fail;
    fi;
    k := k + 1;
  od;
  return array;
end;

# Whether an element takes each variable to a variable. `owners` gives each literal's variable.
TvKeepsVariablesWhole := function(g, owners)
  local images;
  images := owners{ListPerm(g, Length(owners))};
  return Length(Set(owners * (Length(owners) + 1) + images)) = Last(owners);
end;

# Arrays that hold every variable, or fail.
TvArrays := function(forest, owners)
  local arrays, placed, literal, array, k;
  arrays := [];
  placed := BlistList([1 .. forest.n], []);
  literal := 1;
  while literal <> fail do
    array := TvArrayOf(forest, Positions(owners, owners[literal]), Minimum(200000, 24 * Last(owners)));
    if array = fail then
      return fail;
    fi;
    Add(arrays, array);
    UniteBlistList([1 .. forest.n], placed, Concatenation(array.plain));
    UniteBlistList([1 .. forest.n], placed, Concatenation(array.named));
    literal := Position(placed, false);
  od;
  return arrays;
end;
