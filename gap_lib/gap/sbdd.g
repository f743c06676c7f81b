# Symmetry breaking by dominance detection. Gent, Harvey, Kelsey and Linton, "Generic SBDD using
# computational group theory", as "GAPLex: Generalised static symmetry breaking" describes it.
#
# Each finished subtree leaves a nogood: the decisions above it, and its own. A state is dominated
# if it holds an image of a nogood. Nogoods share their prefixes, so one search serves them all.

# refuted[k + 1] lists the literals whose subtrees were finished below the first k decisions.
# See TvEmbed for the result.
TvDominanceSearch := function(G, decisions, refuted, state, open, setwise)
  local images;
  images := function(prefix, k)
    local orbits;
    orbits := Set(prefix.minima{refuted[k + 1]});
    if IsEmpty(orbits) then
      return [];
    fi;
    return PositionsProperty(prefix.minima, least -> least in orbits);
  end;
  return TvEmbed(G, decisions, state, open, images, refuted, setwise);
end;

# An element that maps the points of the nogood into the state, or fail.
TvDominatingElement := function(G, nogood, state)
  local cosets;
  nogood := DuplicateFreeList(nogood);
  cosets := TvDominanceSearch(G, nogood, List([0 .. Length(nogood)], k -> []), state, [],
                              true).cosets;
  if IsEmpty(cosets) then
    return fail;
  fi;
  return cosets[1] ^ -1;
end;

TvOperations.dominance := {G, decisions, refuted, state, open, setwise}
    -> TvVerdict(TvDominanceSearch(G, decisions, refuted, state, open, setwise));
