"""A long run. From tests/: python -m exactness FIRST_SEED HOW_MANY [PROCESSES]"""

import contextlib
import io
import signal
import sys
import time
import traceback
from collections import Counter
from multiprocessing import get_context

from .checks import check

#: A rare model is too hard for the solver, and must not hold up the rest.
MOST_SECONDS = 60


class Stalled(BaseException):
    pass


def stall(*_):
    raise Stalled


def outcome(seed):
    start = time.monotonic()
    signal.signal(signal.SIGALRM, stall)
    signal.alarm(MOST_SECONDS)
    try:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            return seed, check(seed), None, time.monotonic() - start
    except Stalled:
        return seed, {f"seed {seed} was abandoned"}, None, time.monotonic() - start
    except KeyboardInterrupt:
        raise
    except BaseException:  # pytest's failures are not Exceptions
        return seed, set(), printed.getvalue() + traceback.format_exc(-3), time.monotonic() - start
    finally:
        signal.alarm(0)


def main(first, number, processes=2):
    seen, failed = Counter(), []
    with get_context("fork").Pool(processes) as pool:
        for k, (seed, tried, error, seconds) in enumerate(
            pool.imap_unordered(outcome, range(first, first + number), 10), 1
        ):
            seen.update(tried)
            if error:
                failed.append(seed)
                print(f"seed {seed} failed: {error}", flush=True)
            if seconds > 10 or k % 1000 == 0:
                print(
                    f"{k} done, {len(failed)} failed; seed {seed} took {seconds:.1f} s", flush=True
                )
    for word, times in sorted(seen.items()):
        print(f"{times:8} {word}")
    print(f"{number} models, {len(failed)} failed: {sorted(failed)}")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
