import base64
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import binodal as bn

NAME = "<script>document.title='run'</script> & $x^$ {{ 7*7 }} 水"
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@pytest.fixture(scope="module")
def own_page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "a&b.csv").write_text("T (K),<i>x</i>\n400,440\n450,1150\n500,2560\n")
    table = bn.read_table(folder / "a&b.csv", columns={"p": "<i>x</i>"}, units={"p": "kPa"})
    bn.report(bn.Fluid(NAME, 516.66, 3.2732e6, 0.3965), folder / "page.html", data=table)
    return folder / "page.html"


def test_a_reference_fluids_page():
    page = bn.report("propane", units="mass,degC,bar", datum="IIR")
    assert re.findall("<h2>(.*)</h2>", page) == [
        "Summary",
        "Saturation",
        "Inside the dome",
        "Methods ranked",
        "Constants",
    ]
    expected = (
        "Lemmon-JCED-2009",
        "8.3646",
        "Shamsundar–Murali",
        "ambrose-walton",
        "T_classical",
        "s_vapor",
        "IIR",
        "<details>",
    )
    assert [text for text in expected if text not in page] == []  # 8.3646 bar is the vapor pressure at 20 °C
    pictures = [ElementTree.fromstring(base64.b64decode(data)) for data in re.findall('base64,([^"]*)', page)]
    text = re.sub('base64,[^"]*', "", page) + " ".join("".join(picture.itertext()) for picture in pictures)
    assert re.findall(r"\d K\b|\[K\]|\bK<|[kM]Pa|J/mol|/mol\]", text) == []
    assert all(link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)"', page))


def test_findings_on_the_data_come_first():
    page = bn.report("water", data={"T": [300, 320, 340, 360, 380], "p": [3536.8, 10546, 27818, 62194, 128850]})
    assert page.index("is 27818 Pa") < page.index("Key values")


def test_the_users_text_stays_text(own_page):
    page = own_page.read_text(encoding="utf-8")
    assert not re.search("<script|<i>", page)
    assert "{{ 7*7 }}" in page
    assert "no reference equation" in page
    pictures = [ElementTree.fromstring(base64.b64decode(data)) for data in re.findall('base64,([^"]*)', page)]
    assert sum(NAME in " ".join(" ".join(picture.itertext()).split()) for picture in pictures) == 10


@pytest.mark.skipif(CHROMIUM is None and not os.environ.get("CI"), reason="Chromium is not installed")
@pytest.mark.parametrize("width", [390, 1100])
def test_in_a_browser(own_page, tmp_path, width):
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync"
    command = [CHROMIUM, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", "--allow-file-access-from-files"]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    # The page allows no script, so a frame around it takes the measurements.
    (tmp_path / "frame.html").write_text(
        f"""<meta charset="utf-8"><body><iframe width="{width}" src="{own_page.as_uri()}" onload="
        const page = this.contentDocument, root = page.documentElement;
        page.querySelectorAll('details').forEach(each => each.open = true);
        const legible = [...page.images].filter(i => i.naturalWidth && i.width > 0.8 * i.naturalWidth);
        document.body.textContent = ['loaded', legible.length, page.images.length,
            root.scrollWidth <= root.clientWidth, page.title.endsWith('saturation report')].join(' ')"></iframe>"""
    )
    shown = subprocess.run(
        [*command, "--dump-dom", (tmp_path / "frame.html").as_uri()], capture_output=True, text=True, timeout=120
    )
    assert "loaded 13 13 true true" in shown.stdout
    subprocess.run(
        [*command, f"--print-to-pdf={tmp_path / 'page.pdf'}", own_page.as_uri()],
        capture_output=True,
        check=True,
        timeout=120,
    )
    assert 4 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "page.pdf").read_bytes())) <= 14
