"""Every example runs: in the README, the manual, the help, the docstrings and examples/."""

import doctest
import inspect
import re
import runpy
import shlex
import shutil

import pytest

import binodal as bn
from binodal.cli import COMMANDS, main
from binodal.core.result import Result
from tools.make_pages import formulas
from tools.published import ROOT
from tools.reference_page import MADE_BY_US, MEMBERS, reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.fixture(autouse=True)
def _in_a_folder_with_the_examples_table(tmp_path, monkeypatch):
    shutil.copy(ROOT / "examples" / "table.csv", tmp_path)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    yield
    bn.set_threads(None)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, capsys):
    text, names = page.read_text(encoding="utf-8"), {}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        assert language in ("pycon", "python", "console", "sh", "text")
        if language == "python":
            exec(block, names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
            names = test.globs
        elif language == "console":
            for command, expected in re.findall(r"^\$ binodal (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
                capsys.readouterr()
                assert main(shlex.split(command, comments=True)) == 0, command
                found = capsys.readouterr().out
                assert not expected or doctest.OutputChecker().check_output(expected, found, FLAGS), found
        elif language == "sh":  # these install things, so .ci/run is what runs them
            assert all(
                f"\n{target}:" in (ROOT / "Makefile").read_text()
                for target in re.findall(r"^make (\S+)", block, re.MULTILINE)
            )
    for link in re.findall(r"\]\(([^)#]+)[^)]*\)", re.sub(r"```.*?```", "", text, flags=re.DOTALL)):
        assert (page.parent / link).exists(), link
    assert not re.search(r"-->\n<!-- end", text), "a table has not been filled in"


@pytest.mark.parametrize("command", [each.__name__ for each in COMMANDS])
def test_help(command, capsys):
    assert main([command, "--help"]) == 0
    text = capsys.readouterr().out
    examples = re.findall(r"^ +binodal (.*)", text, re.MULTILINE)
    assert examples
    assert [main(shlex.split(example)) for example in examples] == [0] * len(examples)
    manual = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    assert {
        option for option in re.findall(r"^  (--[\w-]+)", text, re.MULTILINE) if f"`{option}" not in manual
    } == set()


def test_the_generated_pages_are_current():
    """So test_page runs the docstrings' examples too."""
    assert reference() in (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), "run `make pages`"
    assert formulas() in (ROOT / "docs" / "correlations.md").read_text(encoding="utf-8"), "run `make pages`"


def test_everything_that_users_call_explains_its_arguments_and_its_result():
    """Functions and classes have an example too. A method may leave that to its class."""
    things = {name: getattr(bn, name) for name in bn.__all__ if name not in MADE_BY_US}
    things |= {f"{name}.{each}": getattr(getattr(bn, name), each) for name in MEMBERS for each in MEMBERS[name].split()}
    for name, thing in things.items():
        if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception | Result)):
            doc, signature = inspect.getdoc(thing), inspect.signature(thing)
            arguments = [each for each in signature.parameters if each != "self"]
            assert [each for each in arguments if not re.search(rf"^ +\**{each}:", doc, re.MULTILINE)] == [], name
            assert ">>>" in doc or "." in name, name
            assert "Returns:" in doc or inspect.isclass(thing) or not arguments or not signature.return_annotation, name
    assert bn.State.h.__doc__ == "Molar enthalpy, from the model's datum. In J/mol, unless `units=` says otherwise."


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_example(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out


def test_the_reference_names_everything_public():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    fields = [name for result in (bn.Saturation, bn.Spinodal, bn.State, bn.NucleationLimit) for name in result._fields]
    assert [name for name in (*bn.__all__, *fields) if not re.search(rf"`{name}\b", text)] == []


def test_the_calls_beside_coolprops():
    text, names = (ROOT / "docs" / "coolprop.md").read_text(encoding="utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)
    rows = re.findall(r"\| `(P.*)` \| `(bn.*)` \|", text.replace("\\|", "|"))
    assert len(rows) == 10
    for theirs, ours in rows:
        expected = eval(theirs, names)
        assert eval(ours, names) == (expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-8)), ours
