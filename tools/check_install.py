"""Install Binodal as users do, from a wheel and from git, and run it outside the checkout."""

import subprocess
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def check(folder: Path, requirement: str) -> None:
    def run(program: str, *arguments: str) -> str:
        command = [folder / "venv" / "bin" / program, *arguments]
        return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

    run("pip", "install", "-q", requirement)
    table = run("binodal", "sat", "propane", "--T", "300")
    run("binodal", "zchart", "pentane", "--out", "chart.png")
    run("binodal", "report", "propane", "--out", "page.html")
    found = {
        "the table": "997.369" in table,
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
        check(scratch, str(next(scratch.glob("binodal-*.whl"))))
        check(scratch, f"git+{ROOT.as_uri()}")
