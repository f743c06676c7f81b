# Reads every gap/*.g in sorted order, so a new file needs no registration.
#
# A line that starts, in its first column, with `TvName :=` defines a global. All such
# names are declared before any file is read, so function bodies may refer to them from
# any file. A file that uses a package loaded on demand declares the names it needs
# itself, as in `DeclareGlobalName("Digraph");`.

CallFuncList(function()
  local folder, files, file, line, at;
  folder := DirectoriesPackageLibrary("transversal", "gap")[1];
  files := Set(Filtered(DirectoryContents(folder),
                        name -> EndsWith(name, ".g") and name[1] <> '.'));
  for file in files do
    for line in SplitString(StringFile(Filename(folder, file)), "\n") do
      at := PositionSublist(line, ":=");
      if StartsWith(line, "Tv") and at <> fail then
        line := NormalizedWhitespace(line{[1 .. at - 1]});
        if IsValidIdentifier(line) then
          DeclareGlobalName(line);
        fi;
      fi;
    od;
  od;
  for file in files do
    ReadPackage("transversal", Concatenation("gap/", file));
  od;
end, []);
