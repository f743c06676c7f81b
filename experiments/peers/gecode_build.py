"""Compiles the Gecode programs into the user's cache folder."""

import hashlib
import os
import shlex
import subprocess
import tempfile
from pathlib import Path

from .missing import PeerMissing

_FLAGS = ["-std=c++17", "-O3", "-DNDEBUG"]
_LIBRARIES = [f"-lgecode{part}" for part in ("minimodel", "search", "int", "kernel", "support")]
_ADVICE = "install a C++ compiler and Gecode (`apt install g++ libgecode-dev`)"


def compiled(source: Path) -> Path:
    compiler = [*shlex.split(os.environ.get("CXX") or "c++"), *_FLAGS]
    recipe = [*compiler, source.read_text(), source.with_name("enumerate.hpp").read_text()]
    key = hashlib.sha256("\0".join(recipe).encode()).hexdigest()[:16]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    program = cache / "transversal" / "peers" / f"{source.stem}-{key}"
    if program.exists():
        return program
    program.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=program.parent) as folder:
        draft = Path(folder, "program")
        command = [*compiler, str(source), "-o", str(draft), *_LIBRARIES]
        try:
            subprocess.run(command, capture_output=True, text=True, check=True)
        except FileNotFoundError:
            raise PeerMissing(f"{compiler[0]} was not found: {_ADVICE}") from None
        except subprocess.CalledProcessError as error:
            raise PeerMissing(
                f"{source.name} did not compile: {_ADVICE}\n{error.stderr[-500:]}"
            ) from None
        draft.replace(program)
    return program
