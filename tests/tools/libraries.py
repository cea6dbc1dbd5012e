"""The real generators, in their own interpreters and compilers."""

import functools
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PACKAGES = {"numpy": "python3-numpy", "php": "php-cli", "c++": "g++", "r": "r-base-core"}

# These make every call return a list of its results, a shuffle too.
PYTHON_HELPERS = """
import string
def listed(result):
    if getattr(result, 'ndim', 0): return list(result.flat)
    return result if isinstance(result, list) else [result]
def returning(shuffle):
    return lambda x: (items := list(x), shuffle(items))[0]
def first(count, calls):
    results = []
    while len(results) < count:
        for call in calls: results += listed(call())
    print(*results[:count])
"""
HELPERS = {
    "random": f"import random{PYTHON_HELPERS}random.shuffle = returning(random.shuffle)",
    "numpy": f"import numpy as np{PYTHON_HELPERS}np.random.shuffle = returning(np.random.shuffle)",
    "php": "function shuffled($items) { shuffle($items); return $items; }\n"
    "function listed($result) { return is_string($result) ? str_split($result) : (array)$result; }",
}


@functools.cache
def interpreter(library):
    """The words that run a file of the library's language, or None if it is not installed."""
    others = {"php": ("php", "-n"), "ruby": ("ruby",), "r": ("Rscript",), "c++": ("g++", "-o")}
    if library in others:
        return shutil.which(others[library][0]) and others[library]
    for python in (sys.executable, "/usr/bin/python3"):
        check = (python, "-c", f"import {library}")
        if shutil.which(python) and subprocess.run(check, capture_output=True).returncode == 0:
            return (python, "-X", "utf8")
    return None


def needs(test, library):
    if not interpreter(library):
        test.skipTest(f"needs {library}: apt install {PACKAGES.get(library, library)}")


def run_code(library, lines):
    text = "\n".join(lines) + "\n"
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "lines.cpp" if library == "c++" else "lines")
        words = [*interpreter(library), source]
        if library == "c++":
            blocks = "\n".join(f"{{ {line} }}" for line in lines)
            text = f"#include <iostream>\n#include <random>\nint main() {{\n{blocks}\n}}\n"
        source.write_text("<?php " + text if library == "php" else text, encoding="utf-8")
        if library == "c++":
            words = [Path(folder, "lines")]
            subprocess.run([*interpreter(library), *words, source], check=True)
        done = subprocess.run(words, capture_output=True)
    assert done.returncode == 0, done.stderr + done.stdout[-500:]
    return done.stdout


def run_lines(library, lines):
    return run_code(library, lines).decode().splitlines()


def printing_line(library, text, seed, offset, count):
    """Prints the first results of the calls in turn, with spaces between."""
    calls = text.split(";")
    if library == "php":
        skip = f"for ($k = 0; $k < {offset}; ++$k) mt_rand();"
        lists = ",".join(f"listed({c.replace('shuffle(range', 'shuffled(range')})" for c in calls)
        results = f"for ($r = []; count($r) < {count};) $r = array_merge($r, {lists});"
        echo = f"echo join(' ', array_slice($r, 0, {count})), PHP_EOL;"
        return f"mt_srand({seed}); {skip} {results} {echo}"
    if library == "c++":
        drawn = (
            c.replace("mt19937()", "long(g())") if "mt19937" in c else f"{c}(g)" for c in calls
        )
        steps = "".join(f'if (n < {count}) std::cout << (n++ ? " " : "") << ({c});' for c in drawn)
        start = f"std::mt19937 g({seed}); g.discard({offset});"
        return f"{start} for (int n = 0; n < {count};) {{ {steps} }} std::cout << std::endl;"
    if library == "ruby":
        results = f"r = []; r.push({','.join(calls)}) while r.size < {count}"
        return f"srand({seed}); Random.bytes(4 * {offset}); {results}; puts r[0, {count}] * ' '"
    if library == "r":
        start = f"set.seed({seed - (seed >> 31 << 32)}); r <- runif({offset}); r <- list()"
        results = f"while (length(r) < {count}) r <- c(r, {','.join(calls)})"
        return f"{start}; {results}; do.call(cat, r[1:{count}]); cat('\\n')"
    start = f"random.seed({seed}); [random.getrandbits(32) for _ in range({offset})]"
    if library == "numpy":
        start = f"np.random.seed({seed}); np.random.randint(0, 2**32, {offset}, 'uint32')"
    return f"{start}; first({count}, [{','.join('lambda: ' + call for call in calls)}])"


def printed_by(library, cases):
    """For each (calls, seed, offset, count), the results that the library gives."""
    lines = [HELPERS.get(library, ""), *(printing_line(library, *case) for case in cases)]
    return [line.split(" ") for line in run_lines(library, lines)]
