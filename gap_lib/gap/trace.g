# Replays a trace: the questions that a search put to GAP, one JSON object a line.
#
# A line with `question` has an operation, its arguments, an `answer` or an `error`, and `seconds`.
# A line with `object` says how to build an argument that later lines write as {"$object": number}.
# The lines with `model` and `node` say what the points mean, and where a search stood.

# A traced search calls this before each question, so that GAP's random choices can be repeated.
TvReseed := function()
  Reset(GlobalMersenneTwister, 1);
  Reset(GlobalRandomSource, 1);
end;

TvReadTrace := function(path)
  local text, trace, lines, line, entry;
  text := StringFile(path);
  if text = fail or not StartsWith(text, "{\"transversal\":") then
    ErrorNoReturn(path, " is not a trace that can be read");
  fi;
  trace := rec(questions := [], recipes := [], objects := []);
  lines := SplitString(text, "\n");
  if Last(text) <> '\n' then
    # The search was killed in the middle of a line.
    Remove(lines);
  fi;
  for line in lines do
    entry := TvFromJson(JsonStringToGap(line), true);
    if IsBound(entry.question) then
      trace.questions[entry.question] := entry;
    elif IsBound(entry.object) then
      trace.recipes[entry.object] := entry;
    elif IsBound(entry.model) then
      trace.model := entry.model;
    elif IsBound(entry.node) then
      trace.node := entry.node;
    fi;
  od;
  return trace;
end;

TvIsReference := argument -> IsRecord(argument) and IsBound(argument.("$object"));

# An entry's arguments. The objects among them are built in the order in which they first were.
TvTraceArguments := function(trace, entry)
  local references, missing, waiting, k;
  references := e -> List(Filtered(e.arguments, TvIsReference), r -> r.("$object"));
  missing := [];
  waiting := references(entry);
  for k in waiting do
    if not IsBound(trace.objects[k]) and not k in missing then
      AddSet(missing, k);
      Append(waiting, references(trace.recipes[k]));
    fi;
  od;
  for k in missing do
    trace.objects[k] := TvTraceCall(trace, trace.recipes[k]);
  od;
  return List(entry.arguments, function(argument)
    if TvIsReference(argument) then
      return trace.objects[argument.("$object")];
    fi;
    return StructuralCopy(argument);
  end);
end;

TvTraceCall := function(trace, entry)
  local result;
  # No search asks for text to be evaluated, and a trace is data.
  if entry.operation = "evaluate_group" or not IsBound(TvOperations.(entry.operation)) then
    ErrorNoReturn("the operation ", entry.operation, " cannot be replayed");
  fi;
  result := CallFuncListWrap(TvOperations.(entry.operation), TvTraceArguments(trace, entry));
  Add(result, fail);
  return result[1];
end;

TvTraceEntry := function(trace, number)
  if not IsPosInt(number) or not IsBound(trace.questions[number]) then
    ErrorNoReturn("there is no question ", number, "; the trace has ", Length(trace.questions));
  fi;
  return trace.questions[number];
end;

# Asks a question again. Returns rec(answer, same), with the answer as the search would have had it.
TvAskAgain := function(trace, number)
  local entry, answer;
  entry := TvTraceEntry(trace, number);
  TvReseed();
  answer := JsonStringToGap(GapToJsonString(TvTraceCall(trace, entry)));
  return rec(answer := answer, same := IsBound(entry.answer) and answer = entry.answer);
end;

# Asks the answered questions up to `last` again, from nothing. Returns those that came out otherwise.
TvReplayFromStart := function(trace, last)
  trace.objects := [];
  return Filtered([1 .. last],
                  k -> IsBound(trace.questions[k].answer) and not TvAskAgain(trace, k).same);
end;

# Which generators or elements an answer holds can depend on what earlier questions left in the
# groups, so a question that differs when asked alone is asked once more, after all of those.
TvReplay := function(trace, number)
  local outcome;
  outcome := TvAskAgain(trace, number);
  if outcome.same or not IsBound(trace.questions[number].answer) then
    return outcome;
  fi;
  TvReplayFromStart(trace, number - 1);
  return TvAskAgain(trace, number);
end;

TvOperations.reseed := TvReseed;

# Only the traces of releases up to 0.3.0 ask these.
TvOperations.set_stabiliser_order := {G, points} -> Size(TvSetStabiliser(G, points));
TvOperations.sparse_group := sparse -> Group(List(sparse, g -> MappingPermListList(g[1], g[2])), ());
TvOperations.automorphisms_on := function(neighbours, colours, points)
  local generators;
  generators := List(GeneratorsOfGroup(TvGraphAutomorphisms(neighbours, colours)),
                     g -> RestrictedPerm(g, points));
  return List(Filtered(DuplicateFreeList(generators), g -> g <> ()), TvSparse);
end;
