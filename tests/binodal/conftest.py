import json
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from binodal.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("water.csv").write_text(
        "degC,kPa,hfg\n20,2.3393,2453.5\n100,101.42,2256.4\n200,1554.9,1939.7\n300,8587.9,1404.6\n350,16529,892.7\n373.95,22064,0\n"
    )
    return lambda line: Run(main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def records(run):
    return lambda line: json.loads(run(f"{line} --format json").out)
