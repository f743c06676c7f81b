# Speaks of points as a model's literals, such as q[0]=1.
#
# A model is a record: `group`, which moves only the points 1..degree, and `variables`, in the
# order of their literals. Each variable has a `name`, the name as it is `shown`, its `values`, and
# an `offset`: its k-th value is the point offset + k.

# From data with `generators` as lists of images. A variable has `values`, or else a `run` of them:
# the first, the step and the number.
TvModel := function(data)
  local model, x, offset;
  model := rec(group := TvGroup(data.generators, data.order), degree := data.degree,
               variables := data.variables);
  offset := 0;
  for x in model.variables do
    if IsBound(x.run) then
      x.size := x.run[3];
    else
      x.size := Length(x.values);
    fi;
    x.offset := offset;
    offset := offset + x.size;
  od;
  model.offsets := List(model.variables, x -> x.offset);
  model.literals := offset;
  return model;
end;

TvSpan := x -> [x.offset + 1 .. x.offset + x.size];

TvVariableOf := function(model, point)
  if not IsPosInt(point) or point > model.literals then
    ErrorNoReturn("the literals are the points 1 to ", model.literals, ", and ", point, " is not one");
  fi;
  return model.variables[PositionSorted(model.offsets, point) - 1];
end;

TvVariableNamed := function(model, name)
  local x;
  x := First(model.variables, x -> name = x.name or name = x.shown);
  if x = fail then
    ErrorNoReturn("there is no decision variable ", name);
  fi;
  return x;
end;

TvLiteralOf := function(model, point)
  local x, k;
  x := TvVariableOf(model, point);
  k := point - x.offset;
  if IsBound(x.run) then
    return Concatenation(x.shown, "=", String(x.run[1] + (k - 1) * x.run[2]));
  fi;
  return Concatenation(x.shown, "=", String(x.values[k]));
end;

TvPointFor := function(x, value)
  local k;
  if IsBound(x.run) then
    k := (value - x.run[1]) / x.run[2] + 1;
  else
    k := Position(x.values, value);
  fi;
  if not IsPosInt(k) or k > x.size then
    ErrorNoReturn(value, " is not in the domain of ", x.shown);
  fi;
  return x.offset + k;
end;

# The points for name=text, where the text is a value or an array's values; or fail.
TvReadValues := function(model, name, text)
  local values, cells;
  values := List(SplitString(text, "", "[], "), Int);
  if IsEmpty(values) or fail in values then
    return fail;
  elif '[' in text then
    cells := Filtered(model.variables, x -> x.array <> fail and name in x.array);
    SortBy(cells, x -> x.number);
  else
    cells := Filtered(model.variables, x -> name = x.name or name = x.shown);
    if Length(cells) > 1 then
      # A name that is used again is shown with a number; without it, it means the first.
      cells := Filtered(cells, x -> x.number = Minimum(List(cells, y -> y.number)));
    fi;
  fi;
  if IsEmpty(cells) or (Length(cells) < Length(values) and not '[' in text) then
    return fail;
  elif Length(cells) < Length(values) then
    ErrorNoReturn(name, " has ", Length(cells), " entries, not ", Length(values));
  fi;
  return List([1 .. Length(values)], k -> TvPointFor(cells[k], values[k]));
end;

# The points of "x=1, q=[0,2]". A name may hold any character, so each equals sign is tried in turn.
TvReadLiterals := function(model, text)
  local points, read, at, last, found, name;
  points := [];
  while ForAny(text, c -> not c in ", ") do
    read := fail;
    for at in Positions(text, '=') do
      last := at;
      found := 0;
      while last < Length(text) and (found > 0 or text[last + 1] <> ',') do
        last := last + 1;
        found := found + Number([text[last]], c -> c = '[') - Number([text[last]], c -> c = ']');
      od;
      name := text{[1 .. at - 1]};
      read := TvReadValues(model, name, text{[at + 1 .. last]});
      if read = fail then
        RemoveOuterCoeffs(name, ' ');
        read := TvReadValues(model, name, text{[at + 1 .. last]});
      fi;
      if read <> fail then
        break;
      fi;
    od;
    if read = fail then
      ErrorNoReturn("cannot read \"", text, "\": expected a decision variable and a value, as in ",
                    TvLiteralOf(model, 1));
    fi;
    Append(points, read);
    text := text{[last + 2 .. Length(text)]};
  od;
  return points;
end;

# The set of points for some text, a point, or a list of these.
TvPointsOf := function(model, literals)
  if IsString(literals) then
    return Set(TvReadLiterals(model, literals));
  elif IsList(literals) then
    return Union(List(literals, literal -> TvPointsOf(model, literal)));
  fi;
  TvVariableOf(model, literals);
  return [literals];
end;

TvPointOf := function(model, literal)
  local points;
  points := TvPointsOf(model, literal);
  if Length(points) <> 1 then
    ErrorNoReturn("expected one literal, not ", Length(points));
  fi;
  return points[1];
end;

# A point, a permutation, a group's generators or a list of such things, in the model's names.
TvSpell := function(model, object)
  local steps;
  if object = fail then
    return "none";
  elif IsPerm(object) then
    steps := List(MovedPoints(object),
                  p -> Concatenation(TvLiteralOf(model, p), " → ", TvLiteralOf(model, p ^ object)));
    if IsEmpty(steps) then
      return "the identity";
    fi;
    return JoinStringsWithSeparator(steps, ", ");
  elif IsPermGroup(object) then
    return JoinStringsWithSeparator(
      Concatenation([Concatenation("a group of order ", String(TvOrder(object)))],
                    List(GeneratorsOfGroup(object), g -> TvSpell(model, g))), "\n  ");
  elif IsList(object) and IsEmpty(object) then
    return "nothing";
  elif IsString(object) then
    return TvSpell(model, TvPointsOf(model, object));
  elif IsList(object) and ForAll(object, IsInt) then
    return JoinStringsWithSeparator(List(object, p -> TvLiteralOf(model, p)), ", ");
  elif IsList(object) then
    return JoinStringsWithSeparator(List(object, entry -> TvSpell(model, entry)), "\n");
  fi;
  return TvLiteralOf(model, object);
end;
