# Questions that someone debugging a model asks about its group. Assignments are sets of points,
# and models are as in names.g.

TvMovable := {model, points} -> Filtered(points, p -> p <= model.degree);

# An element that maps an assignment to a lex-smaller one however it is completed, or fail.
# Only the assigned prefix of the variables can be compared.
TvSmallerAssignment := function(model, points)
  local prefix, x, own;
  points := TvMovable(model, points);
  if Length(Set(points, p -> TvVariableOf(model, p).offset)) < Length(points) then
    ErrorNoReturn("this gives a variable two values");
  fi;
  prefix := [];
  for x in model.variables do
    own := Length(prefix) + 1;
    if own > Length(points) or points[own] > x.offset + x.size then
      break;
    fi;
    Add(prefix, points[own]);
  od;
  if IsEmpty(prefix) then
    return fail;
  fi;
  return TvSmallerImage(model.group, points, prefix);
end;

# An element that maps one assignment into another, or fail.
TvEmbedding := function(model, small, large)
  local movable;
  movable := TvMovable(model, small);
  if not IsSubset(large, Difference(small, movable)) then
    return fail;
  elif IsEmpty(movable) then
    return ();
  fi;
  return TvDominatingElement(model.group, movable, TvMovable(model, large));
end;

# A GE-tree's branches on the variable x, of which `values` are left. Where the group moves
# variables, only the elements that keep x in its place can merge two of its branches.
TvBranchesOn := function(model, decisions, x, values)
  local G;
  G := TvStabiliser(model.group, TvMovable(model, decisions));
  return TvGETreeBranches(TvSetStabiliser(G, TvSpan(x)), [], values);
end;

# An element that takes one set to another, or fail.
TvSetTransporter := function(G, source, target)
  source := TvCanonicalImage(G, source);
  target := TvCanonicalImage(G, target);
  if source.image <> target.image then
    return fail;
  fi;
  return source.element / target.element;
end;

# The group's structure in ATLAS notation, as far as that is cheap to find.
TvStructure := function(G)
  local families, quotient, text, factors;
  if TvOrder(G) = 1 then
    return "1";
  elif TvOrder(G) > 2 and TvOrder(G) = Factorial(NrMovedPoints(G)) then
    return Concatenation("S", String(NrMovedPoints(G)));
  elif TvOrder(G) <= 10 ^ 8 and PValuation(TvOrder(G), 2) <= 9 then
    return StructureDescription(G);
  fi;
  families := TvInterchangeableColumns(G, fail, false);
  if not IsEmpty(families) then
    quotient := TvColumnQuotient(G, families, LargestMovedPoint(G));
    factors := [JoinStringsWithSeparator(
      List(families, columns -> Concatenation("S", String(Length(columns)))), " x ")];
    if not IsTrivial(quotient.group) then
      Add(factors, TvStructure(quotient.group));
      factors := List(factors, function(factor)
        if ' ' in factor then
          return Concatenation("(", factor, ")");
        fi;
        return factor;
      end);
    fi;
    text := JoinStringsWithSeparator(factors, " . ");
    if IsEmpty(quotient.cosets) then
      return text;
    fi;
    return Concatenation("contains ", text, " with index ", String(1 + Length(quotient.cosets)));
  fi;
  text := CompositionSeries(G);
  factors := List([2 .. Length(text)], k -> IsomorphismTypeInfoFiniteSimpleGroup(
    Size(text[k - 1]) / Size(text[k])));
  return Concatenation("composition factors ", JoinStringsWithSeparator(
    List(Collected(List(factors, TvSimpleName)), function(pair)
      if pair[2] = 1 then
        return pair[1];
      fi;
      return Concatenation(pair[1], " (", String(pair[2]), " times)");
    end), ", "));
end;

# A few orders are shared by two simple groups; GAP then names both.
TvSimpleName := function(info)
  if IsBound(info.shortname) then
    return info.shortname;
  fi;
  return info.name;
end;

TvImagesOrFail := function(points, g)
  if g = fail then
    return fail;
  fi;
  return OnTuples(points, g);
end;

TvOperations.structure := TvStructure;
TvOperations.set_transporter :=
  {G, n, source, target} -> TvImagesOrFail([1 .. n], TvSetTransporter(G, source, target));
TvOperations.explain_smaller :=
  {G, source, target} -> TvImagesOrFail(source, TvSmallerImage(G, source, target));
TvOperations.explain_dominance :=
  {G, nogood, state} -> TvImagesOrFail(nogood, TvDominatingElement(G, nogood, state));
