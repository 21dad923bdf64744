"""Install Binodal as users do, from a wheel and from git, and run it beside a user's own eos.py."""

import subprocess
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_NOTICE = "eos/data/LICENSE-CoolProp"


def check(folder: Path, requirement: str) -> None:
    def run(program: str, *arguments: str) -> str:
        command = [folder / "venv" / "bin" / program, *arguments]
        return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

    run("pip", "install", "-q", requirement)
    table = run("python", "-m", "binodal", "sat", "propane", "--T", "300")
    steam = run("binodal", "sat", "water", "--T", "100degC", "--model", "reference")
    run("binodal", "zchart", "pentane", "--out", "chart.png")
    run("binodal", "report", "propane", "--out", "page.html")
    found = {
        "the table": "997.369" in table,
        "the steam table": "101.418" in steam,
        "the chart": (folder / "chart.png").read_bytes().startswith(b"\x89PNG"),
        "the report": "ambrose-walton" in (folder / "page.html").read_text(encoding="utf-8"),
    }
    if wrong := [name for name, right in found.items() if not right]:
        raise SystemExit(f"{requirement}: {' and '.join(wrong)} came out wrong.")
    run("pip", "uninstall", "-q", "-y", "binodal")
    print(f"{requirement} installs and runs.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        venv.create(scratch / "venv", with_pip=True)
        subprocess.run([scratch / "venv/bin/pip", "wheel", "-q", "--no-deps", "-w", scratch, ROOT], check=True)
        for own in ("core", "correlations", "eos", "flash", "saturation"):
            (scratch / f"{own}.py").write_text("raise RuntimeError('This is the user\\'s own file.')")
        wheel = next(scratch.glob("binodal-*.whl"))
        with zipfile.ZipFile(wheel) as archive:
            strays = [name for name in archive.namelist() if not name.startswith(("binodal/", "binodal-"))]
            notices = [archive.read(name) for name in archive.namelist() if name.endswith("licenses/" + _NOTICE)]
        if notices != [(ROOT / _NOTICE).read_bytes()]:
            raise SystemExit("The wheel must carry CoolProp's notice, since the equations' data came through it.")
        if strays or wheel.stat().st_size > 10**7:
            raise SystemExit(f"The wheel must stay under 10 MB and within binodal/: {wheel.stat().st_size}, {strays}")
        check(scratch, str(wheel))
        check(scratch, f"git+{ROOT.as_uri()}")
