"""`stanchion study`, here and on a real Dask scheduler with its workers on loopback."""

import json
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import distributed
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import random_wall
import stanchion as st
from stanchion.studies import cluster as cluster_module
from stanchion.verification.studies import ten_bar, tie, two_spans
from stanchion_gui.__main__ import main


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes, file = folder, [], folder / "scheduler.json"
        self._start(
            "scheduler",
            "--port",
            "0",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            file,
        )
        wait_for(lambda: file.exists() and file.read_text().strip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)

    def _start(self, *words):
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def add_worker(self):
        count = len(self.client.nthreads())
        worker = self._start(
            "worker",
            self.address,
            "--nthreads",
            "1",
            "--no-nanny",
            "--dashboard-address",
            "127.0.0.1:0",
        )
        wait_for(lambda: len(self.client.nthreads()) > count)
        return worker


@pytest.fixture
def cluster(tmp_path):
    own = Cluster(tmp_path)
    yield own
    own.client.close()
    for process in own.processes:
        process.kill()
        process.wait()


def test_results_are_the_same_on_any_workers_and_when_one_is_killed(cluster):
    model = random_wall.build(size=1, trials=150)
    here, first = st.run_study(model, "Risk"), cluster.add_worker()
    on_one = st.run_study(model, "Risk", scheduler=cluster.address)
    cluster.add_worker()
    designs = [st.run_study(ten_bar(), "Least", scheduler=at) for at in (None, cluster.address)]
    assert_array_equal(*(each.history for each in designs))

    def progress(share, _):
        if share > 0.3:
            first.kill()

    on_two = st.run_study(model, "Risk", scheduler=cluster.address, progress=progress)
    assert first.wait(10) == -signal.SIGKILL
    for found in (on_one, on_two):
        for name, values in here.responses.items():
            assert_array_equal(found.responses[name], values)
        assert_array_equal(found.along("Cracking").beta, here.along("Cracking").beta)


def test_a_scheduler_without_workers_is_waited_for_until_cancelled(cluster):
    steps = []
    with pytest.raises(st.Cancelled):
        st.run_study(
            tie(5),
            "Risk",
            scheduler=cluster.address,
            progress=lambda _, step: steps.append(step),
            cancelled=lambda: "Waiting for workers" in steps,
        )


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT", 0.5)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        with pytest.raises(st.SolveError, match="No Dask scheduler answers"):
            st.run_study(tie(5), "Risk", scheduler=f"tcp://127.0.0.1:{held.getsockname()[1]}")


def test_a_killed_command_loses_no_finished_trial(tmp_path, capsys):
    tie(3000).save(file := tmp_path / "tie.stanchion")

    def kept():
        if (journal := tmp_path / "tie.stanchion-trials").exists():
            with suppress(sqlite3.OperationalError), closing(sqlite3.connect(journal)) as base:
                return base.execute("SELECT count(*) FROM trials").fetchone()[0]
        return 0

    with subprocess.Popen([sys.executable, "-m", "stanchion_gui", "study", file]) as process:
        wait_for(lambda: kept() > 20)
        process.kill()
    before = kept()
    assert main(["study", str(file), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["studies"]["Risk"]
    assert found["solved"] == 3001 - before  # with the model as it is
    assert_array_equal(found["parameters"]["E"], st.run_study(tie(3000), "Risk").parameters["E"])


def test_the_command_writes_a_table_a_plot_and_the_prestressed_model(tmp_path, capsys):
    two_spans().save(file := str(tmp_path / "beam.stanchion"))
    table, plot, applied = (str(tmp_path / n) for n in ("a.csv", "a.svg", "b.stanchion"))
    assert main(["study", file, "-o", table, "--apply", applied]) == 0
    assert "Jack at node 2" in capsys.readouterr().out
    assert "Movement [mm]" in (tmp_path / "a.csv").read_text("utf-8-sig")
    assert np.abs(st.solve(st.read(applied))["Jack"].bar_forces().My).max() == pytest.approx(
        45 - 30.883, 0.005
    )
    assert main(["study", file, "-o", plot, "--plot", "M"]) == 0
    assert "0 new solves" in capsys.readouterr().out
    assert main(["study", file, "--name", "Other"]) == 1
    two_spans(20).save(file)
    assert main(["study", file]) == 1
    assert "No prestress is feasible" in capsys.readouterr().err
