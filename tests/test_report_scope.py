"""A report says what it saw and what it did not, and overwrites nothing that it used."""

import hashlib
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import pyactuar
from pyactuar import distributions, risk
from pyactuar.bridge._internal import Answer, Recording, Request, encode, r_list
from pyactuar.cli import main
from pyactuar.compat import stats
from pyactuar.extremes import fit_gev
from pyactuar.validate import Comparison, Report, Verdict

# The demo's recording answers this call, so that no R is needed.
AGREES = (
    "from pyactuar import datasets\nfrom pyactuar.compat import evd\n"
    "evd.fpot(datasets.danishuni().Loss.to_numpy(), threshold=10)\n"
)


@pytest.fixture
def validate(tmp_path, monkeypatch):
    """Run the command on a script; give its exit status."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYACTUAR_NO_R", "1")

    def run(source, *options):
        Path("model.py").write_text(source)
        with pytest.raises(SystemExit) as stop:
            main(["validate", "model.py", *options])
            raise SystemExit(0)
        return stop.value.code

    return run


@pytest.mark.parametrize(
    "ending",
    [
        "1 / 0",
        "raise SystemExit(3)",
        "raise KeyboardInterrupt",
        "import os; os._exit(3)",
        "import threading; threading.Thread(target=lambda: 1 / 0).start()",
    ],
)
@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_script_that_stops_fails_in_every_format(ending, validate):
    outputs = [f"--out=r.{suffix}" for suffix in ("json", "xml", "html", "md")]
    assert validate(AGREES + ending, *outputs) == 1
    stored = json.loads(Path("r.json").read_bytes())
    assert not stored["ok"] and stored["counts"]["agrees"] == 1
    assert "(line 4)" in stored["scope"]["failure"] and not Report.load("r.json").ok
    assert ElementTree.parse("r.xml").find("testsuite").get("errors") == "1"
    for page in ("r.html", "r.md"):
        assert "Failed: the script did not finish" in Path(page).read_text("utf-8")


def test_the_page_names_the_script_and_what_it_read(validate):
    Path("claims.csv").write_bytes(b"loss\n1\n")
    Path("own_helpers.py").write_text("RATE = 2\n")
    Path("data").mkdir()
    source = (
        AGREES + "import os, own_helpers, pandas\npandas.read_csv('claims.csv')\nos.chdir('data')"
    )
    assert validate(source, "--out", "r.html") == 0
    page = Path("r.html").read_text("utf-8")
    for name in ("model.py", "claims.csv", "own_helpers.py"):
        assert name in page and hashlib.sha256(Path(name).read_bytes()).hexdigest() in page


@pytest.mark.parametrize(
    "options",
    [
        ["--record", "model.py"],
        ["--record", "./sub/../model.py"],
        ["--out", "input.json"],
        ["--replay", "input.json", "--out", "input.json"],
        ["--record", "input.json"],
    ],
)
def test_an_output_never_replaces_an_input(options, validate, capsys):
    Path("sub").mkdir()
    Path("input.json").write_text("[1]")
    source = "from pathlib import Path\nPath('input.json').read_text()\n"
    assert validate(source, *options) != 0
    assert "overwrite" in "".join(capsys.readouterr())
    assert (Path("model.py").read_text(), Path("input.json").read_text()) == (source, "[1]")


def test_a_child_process_is_owned_up_to(validate):
    source = AGREES + "import subprocess, sys\nsubprocess.run([sys.executable, '-c', ''])\n"
    assert validate(source, "--out", "r.json") == 0
    report = Report.load("r.json")
    assert not report.complete and report.comparisons[-1].location.startswith("model.py:5")


def test_a_scripts_own_backends_hide_nothing(validate):
    source = (
        "import pyactuar\nwith pyactuar.backend('native'): pass\nwith pyactuar.cross_check():\n"
    )
    validate(source + " " + AGREES.replace("\n", ";"), "--out", "r.json")
    report = Report.load("r.json")
    assert report.counts["agrees"] == 1 and "native" in report.scope.unchecked[0].text


def test_calls_in_threads_are_seen():
    with ThreadPoolExecutor(2) as pool:
        pool.submit(int).result()
        with pyactuar.cross_check("recorded") as report:
            list(pool.map(stats.pexp, [0.11, 0.12, 0.13]))
        pool.submit(stats.pexp, 0.14).result()
    assert len(report.comparisons) == 3 and not report.scope.unchecked


def test_native_calls_are_listed_and_nothing_stays_wrapped(tmp_path):
    before = fit_gev, distributions.Distribution.cdf, risk.__dict__.copy()
    with pyactuar.cross_check("recorded") as report:
        fit = fit_gev(np.arange(1.0, 30) ** 2, fixed={"shape": 0})
        for _ in range(2):
            fit.return_level(200)
    listed = {item.text: item.count for item in report.scope.unchecked}
    assert listed == {"extremes.fit_gev": 1, "extremes.GEVFit.return_level": 2}
    assert before == (fit_gev, distributions.Distribution.cdf, risk.__dict__)
    report.comparisons.append(Comparison("f", Verdict.AGREES))
    assert report.summary() == "Passed in part: 1 call agrees; 3 other calls were not checked."
    for ending in ("html", "md", "xml", "json"):
        assert "GEVFit" in report.save(tmp_path / f"r.{ending}").read_text("utf-8")


@pytest.mark.parametrize("lines", [3, 5000])
def test_a_page_stays_small_and_shows_the_worst(lines, tmp_path):
    usual = Comparison("f", Verdict.DISAGREES, call="<" * 3000, native="1" * 200, error=1e-3)
    rows = [replace(usual, function=f"f{k % 700}", location=str(k % lines)) for k in range(5000)]
    rows[4321] = replace(rows[4321], call="the worst call", error=0.5)
    for ending in ("html", "md"):
        page = Report(rows).save(tmp_path / f"r.{ending}").read_bytes()
        assert len(page) < 1e6 and b"the worst call" in page


def test_stored_reports_open_whole():
    stored = Path(__file__).parent / "stored"
    for name in ("report-1.json", "report-2.json"):
        before, after = json.loads((stored / name).read_bytes()), Report.load(stored / name)
        again = json.loads(after.to_json())
        assert before["counts"].items() <= after.counts.items() and before["ok"] == after.ok
        for old, new in zip(before["comparisons"], again["comparisons"], strict=True):
            assert old.items() <= new.items()
    assert again["scope"] == before["scope"]


def test_a_replay_looks_at_near_entries_only(monkeypatch):
    def request(shape):
        return Request("f", r_list([("", encode(np.arange(100.0))), ("", encode(shape))]))

    recording, looks = Recording(), []
    for k in range(200):
        recording.add(request(2 + k / 1e7), Answer(encode(k), None, (), {}, "live"))
    distance = pyactuar.bridge._recording._distance
    monkeypatch.setattr(
        pyactuar.bridge._recording, "_distance", lambda *pair: looks.append(1) or distance(*pair)
    )
    found = [recording.find(request((2 + k / 1e7) * (1 + 5e-13))) for k in range(200)]
    assert [answer.value.values[0] for answer in found] == list(range(200)) and len(looks) == 200
