SetPackageInfo(rec(
  PackageName := "transversal",
  Subtitle := "Group algorithms for constraint solving up to symmetry",
  Version := "0.1.0",
  Date := "20/12/2026",
  PackageDoc := [],
  Dependencies := rec(
    GAP := ">= 4.12",
    NeededOtherPackages := [["io", ">= 4.7"], ["json", ">= 2.1"]],
    # digraphs and images are loaded by the functions that use them: listing them
    # here would lengthen every start.
    SuggestedOtherPackages := [],
    ExternalConditions := []),
  AvailabilityTest := ReturnTrue,
  TestFile := "tst/testall.g",
  Keywords := ["constraint programming", "symmetry breaking", "permutation groups"]));
