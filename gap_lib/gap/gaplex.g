# GAPLex's test. Jefferson, Kelsey, Linton and Petrie, "GAPLex: Generalised static symmetry
# breaking", Section 1.3.3.
#
# Literals are numbered in lex order. The source may be every assigned literal, but the target must
# be only the assigned prefix of the variable order. For example, with A and B interchangeable, B=3
# maps to the smaller A=3, and yet A=1, B=3 is least. The search moves the points as it goes, but
# reports its deletions as the points that it was given.

# See TvEmbed for the result. An image is smaller if it holds the first k target points and one
# more that comes before the next.
TvGAPLexSearch := function(G, source, target, open, setwise)
  local smaller;
  smaller := function(prefix, k)
    if k = Length(target) then
      return [];
    fi;
    return Difference(PositionsProperty(prefix.minima, least -> least < target[k + 1]),
                      target{[1 .. k]});
  end;
  return TvEmbed(G, target, source, open, smaller,
                 ListWithIdenticalEntries(Length(target) + 1, 0), setwise);
end;

# An element that maps the source to a set lex-smaller than the sorted target, or fail.
TvSmallerImage := function(G, source, target)
  local result, witness, prefix, image;
  result := TvGAPLexSearch(G, source, target, [], true);
  if not IsBound(result.witness) then
    return fail;
  fi;
  witness := result.witness;
  prefix := G!.tvPrefixes[witness.depth + 1];
  image := witness.point ^ witness.element;
  return witness.element * TvTreeElement(TvOrbitTree(prefix.group, image), prefix.minima[image]);
end;

TvIsLexLeast := {G, set} -> TvSmallerImage(G, set, Set(set)) = fail;

TvOperations.gaplex := {G, source, target, open, setwise}
                       -> TvVerdict(TvGAPLexSearch(G, source, target, open, setwise));
