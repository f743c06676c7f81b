gap> START_TEST("serve.tst");
gap> TvOperations.test_group := SymmetricGroup;;
gap> TvOperations.test_size := Size;;
gap> TvOperations.test_echo := IdFunc;;
gap> TvOperations.test_error := function() Error("no ", 42); end;;
gap> lockers := [];;
gap> ask := request -> JsonStringToGap(TvAnswerRequest(lockers, GapToJsonString(request)));;

# A result is sent back, or kept in a locker until that is freed.
gap> ask([[], 0, "test_echo", [[1, "a", []]], [], false]);
[ true, [ 1, "a", [  ] ] ]
gap> ask([[], 2, "test_group", [4], [], false]);
[ true, fail ]
gap> ask([[], 0, "test_size", [fail], [[1, 2]], false]);
[ true, 24 ]
gap> ask([[2], 0, "test_echo", [0], [], false]);;
gap> lockers;
[  ]

# Tagged integers, at any depth.
gap> ask([[], 0, "test_echo", [[rec(n := rec(("$hex") := "-ff")), ""]], [], true]);
[ true, [ rec( n := -255 ), "" ] ]

# Errors are replies.
gap> ask([[], 0, "test_error", [], [], false]);
[ false, "Error, no 42\n" ]
gap> ask([[], 0, "test_absent", [], [], false]);
[ false, "Error, there is no operation named test_absent\n" ]
gap> JsonStringToGap(TvAnswerRequest(lockers, "[1,"))[1];
false

# The loop greets, answers, and ends with its input.
gap> requests := IO_pipe();; replies := IO_pipe();;
gap> TvSendLine(requests.towrite, "[[],0,\"test_echo\",[7],[],false]");
gap> IO_close(requests.towrite);;
gap> TvServe(requests.toread, replies.towrite);
gap> TvReceiveLine(replies.toread, ShallowCopy("...."));
"\n[true,7]\n"
gap> Perform([requests.toread, replies.toread, replies.towrite], IO_close);

#
gap> for name in ["test_group", "test_size", "test_echo", "test_error"] do
>   Unbind(TvOperations.(name));
> od;
gap> STOP_TEST("serve.tst");
