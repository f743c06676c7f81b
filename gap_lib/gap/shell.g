# The interactive shell: binds G, and short names for the functions of names.g, explain.g and trace.g.
# Merely loading the package binds none of them.

# GAP would break a long line, even in the middle of a character.
TvSay := function(parts...)
  local formatting;
  formatting := PrintFormattingStatus("*stdout*");
  SetPrintFormattingStatus("*stdout*", false);
  CallFuncList(Print, parts);
  Print("\n");
  SetPrintFormattingStatus("*stdout*", formatting);
end;

TvModelCommands := function(model, node)
  local points;
  points := literals -> TvPointsOf(model, literals);
  return rec(
    G := model.group,
    PointOf := literal -> TvPointOf(model, literal),
    PointsOf := points,
    LiteralOf := point -> TvLiteralOf(model, point),
    Show := function(object) TvSay(TvSpell(model, object)); end,
    OrbitOf := a -> TvSetOrbit(model.group, points(a)),
    StabiliserOf := a -> TvSetStabiliser(model.group, points(a)),
    SmallerImage := a -> TvSmallerAssignment(model, points(a)),
    IsLexLeast := a -> TvSmallerAssignment(model, points(a)) = fail,
    DominatingElement := {a, b} -> TvEmbedding(model, points(a), points(b)),
    Dominates := {a, b} -> TvEmbedding(model, points(a), points(b)) <> fail,
    Branches := function(name, decisions...)
      local x;
      x := TvVariableNamed(model, name);
      if node = fail or not IsEmpty(decisions) then
        return TvBranchesOn(model, points(decisions), x, TvSpan(x));
      elif x.offset >= model.degree then
        return List(Intersection(node.possible, TvSpan(x)), p -> [p]);
      fi;
      return TvBranchesOn(model, node.decisions, x, Intersection(node.unbroken, TvSpan(x)));
    end);
end;

TvListQuestions := function(trace, numbers)
  local entry, text;
  for entry in List(numbers, k -> TvTraceEntry(trace, k)) do
    if IsBound(entry.answer) then
      text := GapToJsonString(entry.answer);
    else
      text := Concatenation("no answer: ", NormalizedWhitespace(entry.error));
    fi;
    if Length(text) > 40 then
      text := Concatenation(text{[1 .. 37]}, "...");
    fi;
    TvSay(String(entry.question, 5), "  ", String(entry.operation, -24),
          String(Int(Float(entry.seconds) * 1000), 6), " ms  ", text);
  od;
end;

TvTraceCommands := trace -> rec(
  Questions := function(numbers...)
    if IsEmpty(numbers) then
      numbers := [1 .. Length(trace.questions)];
    fi;
    TvListQuestions(trace, Flat(numbers));
  end,
  Question := function(number)
    local entry;
    entry := ShallowCopy(TvTraceEntry(trace, number));
    entry.arguments := TvTraceArguments(trace, entry);
    return entry;
  end,
  Replay := function(number)
    local outcome;
    outcome := TvReplay(trace, number);
    if outcome.same then
      TvSay("# the same answer as in the trace");
    elif IsBound(trace.questions[number].answer) then
      TvSay("# this differs from the answer in the trace");
    fi;
    return outcome.answer;
  end,
  ReplayAll := function()
    local differing;
    differing := TvReplayFromStart(trace, Length(trace.questions));
    TvSay("# ", Number(trace.questions, entry -> IsBound(entry.answer)), " replayed, ",
          Length(differing), " with another answer");
    return differing;
  end);

TvBindCommands := function(commands)
  local name;
  for name in RecNames(commands) do
    ASS_GVAR(name, commands.(name));
  od;
end;

TvShellHelp := function(file, model)
  local lines, example;
  lines := [];
  if model <> fail and model.literals > 0 then
    example := ViewString(TvLiteralOf(model, 1));
    lines := [
      "G is the model's group. Its points are the literals.",
      Concatenation("An assignment a is a list of points, or text: ", example,
                    ", with commas between literals."),
      "  PointOf(text), PointsOf(a), LiteralOf(point)",
      "  Show(x)                      points, permutations or a group, in the model's names",
      "  OrbitOf(a), StabiliserOf(a)",
      "  IsLexLeast(a)                and if not, SmallerImage(a) is an element that shows it",
      "  Dominates(a, b)              and if so, DominatingElement(a, b) maps a into b",
      "  Branches(name, a)            the GE-tree's branches on a variable, after the decisions a"];
  fi;
  if IsBound(file.node) then
    Append(lines, [
      Concatenation("Node is where the search waits: ", file.node.path),
      "  Node.decisions, .refuted, .assigned and .possible are points; Branches(name) starts here"]);
  fi;
  if IsEmpty(file.questions) then
    Add(lines, "ReadTrace(file) loads a trace.");
  else
    Add(lines, Concatenation("The trace's questions are numbered 1 to ",
                             String(Length(file.questions)), "."));
  fi;
  Append(lines, ["  Questions(), Question(n), Replay(n), ReplayAll()",
                 "Help(); shows this again, and quit; or Ctrl-D leaves."]);
  TvSay(JoinStringsWithSeparator(lines, "\n"));
end;

# Sets up the prompt from a file in the format of a trace.
TvOpenShell := function(path, greet)
  local file, model, node;
  file := TvReadTrace(path);
  model := fail;
  node := fail;
  if IsBound(file.node) then
    node := file.node;
    TvBindCommands(rec(Node := node));
  fi;
  if IsBound(file.model) then
    model := TvModel(file.model);
    TvBindCommands(TvModelCommands(model, node));
  fi;
  TvBindCommands(TvTraceCommands(file));
  TvBindCommands(rec(
    Help := function() TvShellHelp(file, model); end,
    ReadTrace := function(other)
      other := TvReadTrace(other);
      file.questions := other.questions;
      TvBindCommands(TvTraceCommands(other));
    end));
  if greet then
    TvShellHelp(file, model);
  fi;
end;
