# Runs every tst/*.tst and exits with a non-zero status if any fails.

if LoadPackage("transversal", false) <> true then
  Print("The package transversal is not on GAP's path: see init.g.\n");
  ForceQuitGap(1);
fi;
TestDirectory(DirectoriesPackageLibrary("transversal", "tst"),
              rec(exitGAP := true, testOptions := rec(compareFunction := "uptowhitespace")));

# Reached only if TestDirectory itself broke.
ForceQuitGap(1);
