# Symmetry breaking during search. Gent, Harvey, Kelsey and Linton, "Groups and constraints:
# Symmetry breaking during search"; the restricted form is in Backofen and Will, "Excluding
# symmetries in constraint-based search", Section 2.
#
# Elements that agree on the decisions give the same constraints, up to the orbit of the refuted
# literal. So the search needs only coset representatives along the stabiliser chain of its
# decisions, and the group is never listed.

# For each image of the next decision under the stabiliser of those before, an element giving it.
TvCosetRepresentatives := function(G, decisions, next)
  local tree;
  tree := TvOrbitTree(TvStabiliser(G, decisions), next);
  return List(tree.orbit, point -> TvTreeElement(tree, point));
end;

# Restricted SBDS: what goes with a refuted literal, under the elements that keep the decisions.
TvRestrictedOrbit := function(G, decisions, refuted)
  return Set(Orbit(TvSetStabiliser(G, decisions), refuted));
end;

TvOperations.restricted_orbit := TvRestrictedOrbit;
TvOperations.coset_representatives := {G, n, decisions, next}
    -> List(TvCosetRepresentatives(G, decisions, next), g -> ListPerm(g, n));
