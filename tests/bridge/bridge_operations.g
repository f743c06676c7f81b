# Operations for the bridge's tests, added to a copy of the package.

TvOperations.echo := IdFunc;
TvOperations.evaluate := EvalString;
TvOperations.group := SymmetricGroup;
TvOperations.size := Size;
TvOperations.stabiliser := Stabilizer;
TvOperations.successor := n -> n + 1;
TvOperations.sleep := Sleep;
TvOperations.nothing := function() end;

TvOperations.noisy := function(value)
  Print("[true,0]\n", List([1 .. 50000], IdFunc));
  Info(InfoWarning, 1, "a warning");
  PrintTo("*errout*", "no newline");
  return value;
end;

# Says when it has begun, by writing its process number, and never ends.
TvOperations.spin := function(file)
  FileString(file, Concatenation(String(IO_getpid()), "\n"));
  while true do od;
end;

TvOperations.die_once := function(file, value)
  if not IsExistingFile(file) then
    FileString(file, "died");
    IO_kill(IO_getpid(), 9);
  fi;
  return value;
end;

TvOperations.hoard := function()
  local heap;
  heap := [];
  while true do
    Add(heap, ListWithIdenticalEntries(10 ^ 6, 0));
  od;
end;

TvWatched := WeakPointerObj([]);
TvOperations.watched := function()
  local object;
  object := [1, 2, 3];
  SetElmWPObj(TvWatched, 1, object);
  return object;
end;
TvOperations.watched_is_alive := function()
  CollectGarbage(true);
  return IsBoundElmWPObj(TvWatched, 1);
end;
