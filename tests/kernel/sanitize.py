"""
Run tests on a kernel built with the address and undefined-behaviour sanitizers, and with its assertions.

    python tests/kernel/sanitize.py [--keep FOLDER] [ARGUMENTS OF PYTEST...]

The package is copied and built in a temporary folder, or in FOLDER. Without arguments the tests are a
selection that must load every compiled module. It needs g++ on Linux.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from building import KERNEL, ROOT, WORKERS, compile_modules, modules

SELECTION = [
    "tests/reduction/test_engine.py",  # the longest, so it starts first
    "tests/homology/test_short.py",
    "tests/homology/test_tiny.py",
    "tests/persistence/test_persistence.py",
    "tests/rings/test_compiled_arithmetic.py",
    "tests/rings/test_multigraded.py",
    "tests/sage_objects/test_layout.py",
    "tests/smith/test_lifting.py",
    "tests/smith/test_light.py",
    "tests/smith/test_neighbours.py",
    "tests/reduction/test_cascade.py",
    "tests/sources/test_arrays.py",
    "tests/sources/test_hochschild.py",
    "tests/sources/test_khovanov.py",
    "tests/sources/test_lie.py",
    "tests/sources/test_reordering.py",
    "tests/sources/test_resolutions.py",
    "tests/sources/test_signed_symmetry.py",
    "tests/sources/test_simplicial_families.py",
    "tests/sources/test_simplicial_sources.py",
    "tests/sources/test_sweep.py",
    "tests/sources/test_symmetry.py",
    "tests/wrappers/test_cell_complexes.py",
    "tests/wrappers/test_face_rings.py",
]

# These take minutes without optimization, and smaller tests reach the same code.
TOO_SLOW = ["every_vector_path", "7_torsion", "m14", "top_heavy", "shuffled_vertices_threads"]
TOO_SLOW += ["generators_are_short", "huge_order", "several_batches", "bases_of_scrambled"]
TOO_SLOW += ["overtakes", "usual_route", "neighbours_and_blocks", "70-500", "rare_columns"]
TOO_SLOW += ["(every_arithmetic and not best)", "5497558138880"]
TOO_SLOW += ["another_layout"]  # not slow: it probes memory past an allocation on purpose

# Optimization would cost more in the build than it saves in the tests.
COMPILER = ["g++", "-shared", "-fPIC", "-O0", "-g1", "-D_GLIBCXX_ASSERTIONS"]
COMPILER += ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

# Python frees little at its end. Signals are left to cysignals, which cannot restore a foreign handler.
ADDRESS_OPTIONS = ["detect_leaks=0", "allocator_may_return_null=1", "malloc_context_size=5"]
ADDRESS_OPTIONS += ["use_sigaltstack=0", "handle_segv=0", "handle_sigbus=0", "handle_sigfpe=0"]

# A report goes to the real standard error, which pytest must therefore leave alone.
# The one warning about __asan_handle_no_return comes from the start of cysignals, which changes stacks.
DRIVER = """
import os, sys, pytest
status = pytest.main(["-q", "--capture=sys", "-p", "no:cacheprovider", *sys.argv[1:]])
for name, module in list(sys.modules.items()):
    if name.startswith("sage_amt._kernel.") and module.__file__.startswith(os.getcwd()):
        open(name.split(".")[-1] + ".loaded", "w").close()
sys.exit(status)
"""


def environment(folder):
    # Python is not built with the sanitizer, which must come first and must see how C++ throws.
    libraries = [
        subprocess.check_output([COMPILER[0], f"-print-file-name={name}"], text=True).strip()
        for name in ("libasan.so", "libstdc++.so")
    ]
    if not all(map(os.path.isabs, libraries)):
        sys.exit("g++ has no address sanitizer here")
    return {
        **os.environ,
        "LD_PRELOAD": " ".join(libraries),
        "ASAN_OPTIONS": ":".join(ADDRESS_OPTIONS),
        "UBSAN_OPTIONS": "print_stacktrace=1",
        "CYSIGNALS_CRASH_NDEBUG": "1",
        "PYTHONPATH": str(folder),
    }


def without_randomization():
    """Random addresses can collide with the shadow memory; containers may forbid turning them off."""
    prefix = ["setarch", platform.machine(), "-R"]
    works = shutil.which("setarch") and not subprocess.run([*prefix, "true"], capture_output=True).returncode
    return prefix if works else []


def build(folder):
    for name in "sage_amt", "tests", "benchmarks":
        ignored = shutil.ignore_patterns("*.so", "__pycache__")
        shutil.copytree(ROOT / name, folder / name, ignore=ignored, dirs_exist_ok=True)
    for name in "pyproject.toml", "setup.py", "VERSION", "_sage_amt_worker.py":
        shutil.copy(ROOT / name, folder)
    compile_modules(COMPILER, folder / KERNEL, folder)
    print(f"built {len(modules())} modules with the sanitizers", flush=True)


def failures(folder, arguments, variables):
    """Run the tests. Each file has a process of its own, since a sanitizer's first report ends it."""
    driver = [*without_randomization(), sys.executable, "-c", DRIVER]

    def fails(job):
        result = subprocess.run([*driver, *job], cwd=folder, env=variables, capture_output=True, text=True)
        report = result.stdout + result.stderr if result.returncode else result.stdout.splitlines()[-1]
        print(f"{job[0]}: {report}", flush=True)
        return result.returncode

    for mark in folder.glob("*.loaded"):
        mark.unlink()
    jobs = (
        [arguments] if arguments else [[path, "-k", f"not ({' or '.join(TOO_SLOW)})"] for path in SELECTION]
    )
    with ThreadPoolExecutor(WORKERS) as pool:
        found = [job[0] for job, failed in zip(jobs, pool.map(fails, jobs)) if failed]
    idle = [] if arguments else [name for name in modules() if not (folder / f"{name}.loaded").exists()]
    return found + [f"no test of the SELECTION that ended has loaded the module {name}" for name in idle]


def main():
    parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="build there, and leave the files")
    options, arguments = parser.parse_known_args()
    if sys.platform != "linux" or not shutil.which(COMPILER[0]):
        sys.exit("the sanitizers are run with g++ on Linux")
    with tempfile.TemporaryDirectory() as temporary:
        folder = (options.keep or Path(temporary)).resolve()
        variables = environment(folder)
        build(folder)
        found = failures(folder, arguments, variables)
    sys.exit("\n".join(["FAILED under the sanitizers:", *found]) if found else 0)


if __name__ == "__main__":
    main()
