"""What only a process of its own can show: start-up, the kernels' cache, pipes, and limits on memory and time."""

import os
import shutil
import subprocess
import sys

import openpyxl
import pytest

from binodal.core.machine import source_stamp
from tools.published import ROOT

posix = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, a shell and setrlimit")
PSAT = 997429.7988407917  # of the fluid below at 300 K, from an 80-digit solution
MODEL = "import sys, numpy as np, binodal as bn\nm = bn.PR(bn.Fluid('x', 369.89, 4251200, 0.1521))\n"
LARGE_JOB = MODEL + "print(bn.saturate(m, T=np.full(10**5, 300.0)).p[-1])"


def python(script, timeout=300, **environment):
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | environment, capture_output=True, text=True, timeout=timeout
    )
    assert done.returncode == 0, done.stderr
    return done


def large_job(start="", **environment):
    done = python(f"import binodal.core.machine\nbinodal.core.machine.MOMENT = 0\n{start}\n{LARGE_JOB}", **environment)
    assert float(done.stdout) == pytest.approx(PSAT, rel=1e-13)
    return done.stderr


def test_a_small_job_loads_nothing_heavy():
    script = MODEL + (
        "from binodal.cli import main\n"
        "for m in (m, bn.Reference('water'), bn.ShamsundarMurali('water')):\n"
        "    bn.saturate(m, 300.0), bn.spinodal(m, 300.0), bn.state(m, 300.0, 1e5)\n"
        "main('sat propane --T 25degC'.split()), main(['fluids', 'R32']), main(['superheat', 'water'])\n"
        "print({'CoolProp', 'numba', 'scipy', 'pandas', 'pint', 'matplotlib'} & set(sys.modules))"
    )
    assert python(script, PYTHONIOENCODING="ascii").stdout.endswith("set()\n")


@pytest.fixture(scope="module")
def generic(tmp_path_factory):
    """A cache of its own, for a processor with no AVX and no fused multiply-add."""
    return {
        "NUMBA_CACHE_DIR": str(tmp_path_factory.mktemp("cache")),
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
    }


def cached(environment, pattern):
    return list(ROOT.joinpath(environment["NUMBA_CACHE_DIR"]).rglob(pattern))


def test_the_first_large_job_compiles_one_kernel_and_says_so(generic):
    assert "compiling" in large_job(**generic)
    assert len(cached(generic, "*.nbc")) == 1
    assert large_job(**generic) == ""


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: b""),
        ("*.nbc", lambda data: data[:999]),
        ("*.nbc", lambda data: data[:3000] + data[3000:][::-1]),
    ],
    ids=["empty index", "truncated code", "garbled code"],
)
def test_a_damaged_cache_is_replaced(generic, pattern, damage):
    large_job(**generic)
    (path,) = cached(generic, pattern)
    path.write_bytes(damage(path.read_bytes()))
    assert "compiling" in large_job(**generic)
    assert large_job(**generic) == ""


def test_a_stale_cache_is_replaced(generic):
    large_job(**generic)
    assert "compiling" in large_job("binodal.core.machine.source_stamp = lambda: 'edited'", **generic)
    assert ["edited" in path.name for path in cached(generic, "*.nbc")] == [True]


def test_the_stamp_follows_every_file_with_a_piece_of_a_kernel(tmp_path):
    for folder in ("core", "eos", "saturation", "correlations"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("data", "__pycache__"))
    marks = ("@inline", "@step", "@kernel", "Piece(finish", "@intrinsic")
    files = [path for path in tmp_path.rglob("*.py") if any(mark in path.read_text(encoding="utf-8") for mark in marks)]
    assert len(files) > 15
    stamps = {source_stamp.__wrapped__(tmp_path)}
    for path in files:
        path.write_bytes(path.read_bytes() + b"#")
        stamps.add(source_stamp.__wrapped__(tmp_path))
    assert len(stamps) == len(files) + 1


def test_it_works_where_no_cache_can_be_written():
    """Permissions do not bind root, so refuse the writes themselves."""
    large_job("import tempfile\ndef refuse(*a, **k): raise PermissionError\ntempfile.TemporaryFile = refuse")


@posix
def test_a_child_forked_during_compiling_can_compile():
    script = MODEL + (
        "import os, threading, time, binodal.core.machine as machine\n"
        "held = threading.Event()\n"
        "def compiling():\n"
        "    with machine.global_compiler_lock: held.set(); time.sleep(0.5)\n"
        "threading.Thread(target=compiling).start(); held.wait()\n"
        "if os.fork() == 0:\n"
        "    import signal; signal.alarm(100)\n"
        "    print(bn.saturate(m, T=np.full(10**5, 300.0)).p[-1], flush=True); os._exit(0)\n"
        "os.wait()"
    )
    assert float(python(script).stdout) == pytest.approx(PSAT, rel=1e-13)


EVERYTHING = """
import hashlib, numpy as np, binodal as bn
{start}
for name in ("water", "helium", "methyl oleate"):
    for m in (bn.PR(name), bn.Reference(name), bn.ShamsundarMurali(name)):
        T = np.array([0.55, 0.8, 0.97, 0.9999]) * m.fluid.Tc
        s = bn.saturate(m, T)
        x = bn.state(m, T, 1.5 * s.p)
        found = [s, bn.saturate(m, p=s.p), bn.spinodal(m, T, errors="nan"), x]
        found += [bn.state(m, T[1], 0.9 * s.p[1], "liquid")]
        found += [bn.saturate(m, T[1]), bn.spinodal(m, T[1], errors="nan")]
        if not isinstance(m, bn.ShamsundarMurali):
            found += [bn.state(m, p=x.p[1:2], h=x.h[1:2]), bn.state(m, v=x.v[1:2], u=x.u[1:2])]
        print(m, *(hashlib.md5(each.to_frame().to_csv().encode()).hexdigest() for each in found))
"""


def test_the_same_bits_with_and_without_compiling():
    compiled = python(EVERYTHING.format(start="bn.precompile()"), timeout=600).stdout
    assert python(EVERYTHING.format(start=""), NUMBA_DISABLE_JIT="1").stdout == compiled


def test_a_users_njit_function_runs_with_compiling_off():
    script = MODEL + "import numba\nprint(numba.njit(lambda k: bn.jit.saturate_T(k, 300.0)[0])(bn.jit.pack(m)))"
    assert float(python(script, NUMBA_DISABLE_JIT="1").stdout) == pytest.approx(PSAT, rel=1e-13)


@posix
@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("sat propane --T 100:360:0.1 | head -1", 0),
        ("sat propane --out a.csv >&- && test -s a.csv", 0),
        ("sat propane >&- 2>&-", 0),
        ("--help | true", 0),
        ("compare propane --method pr --fail-above 0.01 | true", 1),
        ("sat propane > /dev/full", 2),
    ],
)
def test_a_closed_pipe_changes_no_status(tmp_path, line, status):
    command = ["bash", "-o", "pipefail", "-c", f'"{sys.executable}" -m binodal {line}']
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == status
    assert "Traceback" not in done.stderr
    assert "Exception" not in done.stderr


CAPPED = """
import resource, sys, binodal as bn, pandas, openpyxl, python_calamine
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
m = bn.PR("water")
for job in {jobs!r}:
    try:
        print(len(eval(job)))
    except bn.BinodalError:
        print("refused")
"""


@posix
def test_large_inputs_are_quick_or_refused(tmp_path):
    table = "T (K),p (Pa)\n300,3537\n310,6231\n"
    files = {"comment.csv": f"# {'word ( ' * 6000}\n{table}", "title.csv": f"{'a b,' * 10**4}\n{table}"}
    files |= {"line.csv": "1," * 5 * 10**6, "digits.csv": f"{table}320,{'1' * 10**5}x\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    book = openpyxl.Workbook()
    for row in [["T (K)", "p (Pa)"], *[[300 + k, 3537 + k] for k in range(300)]]:
        book.active.append(row)
        book.active.cell(book.active.max_row, 16384).fill = openpyxl.styles.PatternFill("solid", fgColor="FF0000")
    book.save(tmp_path / "far.xlsx")
    jobs = [f"bn.read_table({str(tmp_path / name)!r})" for name in (*files, "far.xlsx")]
    jobs += ["bn.zchart(m, points=10**9)", "bn.zchart(m, Tr=[0.9 + k * 1e-7 for k in range(10**5)])"]
    jobs += ["bn.plot_zchart(m, size=1e5)", "bn.plot_Ts(m, p=range(1, 10**5))", "bn.plot_pv([m] * 999)"]
    assert python(CAPPED.format(jobs=jobs)).stdout.split() == ["2", "2", "refused", "3", "300", *["refused"] * 5]
