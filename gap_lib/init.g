# To load the package at a GAP prompt:
#
#   SetPackagePath("transversal", "path/to/gap_lib");
#   LoadPackage("transversal");

# The functions that a client of TvServe may call, by name. A file offers one with
#
#   TvOperations.some_name := TvSomeFunction;
BindGlobal("TvOperations", rec());
