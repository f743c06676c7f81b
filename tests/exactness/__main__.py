"""A long run. From tests/: python -m exactness FIRST_SEED HOW_MANY [PROCESSES]"""

import contextlib
import io
import sys
import time
import traceback
from collections import Counter
from multiprocessing import get_context

from .checks import check


def outcome(seed):
    start = time.monotonic()
    try:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            return seed, check(seed), None, time.monotonic() - start
    except KeyboardInterrupt:
        raise
    except BaseException:  # pytest's failures are not Exceptions
        return seed, set(), printed.getvalue() + traceback.format_exc(-3), time.monotonic() - start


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
