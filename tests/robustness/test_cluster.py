"""Trials on a real Dask scheduler and worker processes, all on loopback."""

import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from examples import germany

import designer
from designer import Attack, DesignerError, InputError, allocate, compare, read_network, with_autonomous
from designer.runtime import progress
from designer.sources.catalogues import table_file


@pytest.fixture(scope="module")
def client():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster, set_as_default=False) as made,
    ):
        made.amm.stop()  # Every two seconds, it would drop the spare copies of what no task needs just then.
        yield made


def test_events_with_batteries_and_probabilities_give_the_numbers_of_a_local_run(client):
    pair = read_network("sample:utility-fibre"), read_network("sample:utility-grid")
    plan = designer.with_along(designer.read_plan(*pair, "sample:utility-links"), "sample:utility-along")
    table = pd.read_csv(table_file(Path("sample:utility-events"))).assign(probability=0.7)
    options = {"attacks": Attack.read("events", table), "model": "supply", "trials": 5}
    assert compare([plan], scheduler=client.scheduler.address, **options) == compare([plan], **options)


def test_the_numbers_are_those_of_a_local_run_and_each_network_travels_once(client):
    plans = [allocate(*germany(), strategy, k=2) for strategy in ("regular", "unidirectional")]
    plans[0] = with_autonomous(plans[0], count=3)
    options = {"trials": 150, "layouts": 2, "attacks": ["random", "disc@both"], "seed": 4}
    client.run(lambda dask_worker: dask_worker.state.log.clear())  # Other tests have used these workers.
    assert (
        compare(plans, scheduler=client.scheduler.address, **options).to_dict()
        == compare(plans, **options).to_dict()
    )

    def networks_received(dask_worker):
        log = dask_worker.state.log
        return [
            entry[0]
            for entry in log
            if entry[1] == "put-in-memory" and entry[0].startswith("designer-network")
        ]

    received = client.run(networks_received).values()
    assert len({key for keys in received for key in keys}) == 2
    assert all(len(keys) == len(set(keys)) for keys in received)


def test_workers_count_megawatts_from_the_named_centres(client):
    plans, options = (
        [allocate(*germany(), k=2)],
        {"model": "supply", "centres": ["Kiel", "Ulm"], "trials": 70},
    )
    assert compare(plans, scheduler=client.scheduler.address, **options) == compare(plans, jobs=1, **options)


def test_workers_solve_the_same_power_flows_as_one_thread_or_two(client):
    plans = [allocate(*germany(), "degree", links=200)]
    options = {"model": "flow", "centres": ["Berlin", "Koeln"], "trials": 40}
    spread = compare(plans, scheduler=client.scheduler.address, **options)
    assert spread == compare(plans, jobs=1, **options) == compare(plans, jobs=2, **options)


def test_workers_need_neither_the_table_nor_a_search_of_their_own(client, tmp_path):
    (tmp_path / "s.csv").write_text(
        "scenario,layer,id\na,cyber,Kiel\nb,cyber,Hamburg--Kiel\nb,cyber,Bremen\n"
    )
    attacks = [Attack.parse(f"scenarios:{tmp_path / 's.csv'}"), "worst:steps=1", "random@links"]
    (tmp_path / "s.csv").unlink()
    plans, options = [allocate(*germany(), k=2)], {"attacks": attacks, "trials": 4}
    assert compare(plans, scheduler=client.scheduler.address, **options) == compare(plans, **options)


def test_a_worker_killed_on_the_way_changes_nothing(client):
    networks = [read_network(f"er:n=20000,degree=4,seed={seed}") for seed in (1, 2)]
    plans, killed = [allocate(*networks, k=2)], []
    victim = psutil.Process(min(client.run(lambda: psutil.Process().pid).values()))

    @contextmanager
    def killing(description, total):
        done = []

        def advance(amount):
            done.append(amount)
            if len(done) == 1:
                killed.append(sum(map(len, client.processing().values())))
                victim.kill()

        yield advance

    with progress.watched_by(killing):
        spread = compare(plans, trials=200, scheduler=client.scheduler.address)
    assert killed[0] > 0  # Work was still out.
    assert spread.to_dict() == compare(plans, trials=200).to_dict()


def test_an_attack_that_cannot_run_is_a_fault_in_the_input(client):
    with pytest.raises(InputError, match='no node "Atlantis"'):
        compare([allocate(*germany(), k=2)], attacks="nodes:Atlantis", scheduler=client.scheduler.address)


def test_a_worker_with_other_code_of_the_same_version_is_refused(tmp_path):
    package = shutil.copytree(Path(designer.__file__).parent, tmp_path / "designer")
    with (package / "cascade" / "stages.py").open("a") as source:
        source.write("# Edited.\n")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with LocalCluster(n_workers=0, **options) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--no-nanny"]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        with subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL) as worker:
            try:
                with pytest.raises(DesignerError, match="a worker has other code") as refusal:
                    compare([allocate(*germany(), k=2)], trials=2, scheduler=cluster.scheduler_address)
            finally:
                worker.kill()
    theirs, ours = re.findall(r"designer (\S+) \(code (\w+)\)", str(refusal.value))
    assert theirs[0] == ours[0] == designer.__version__
    assert theirs[1] != ours[1]


def test_scenarios_are_those_of_a_local_run(client):
    plans, rows = [allocate(*germany(), k=2)], {"scenario": list("abb"), "id": ["Kiel", "Ulm", "Berlin"]}
    storms = Attack.read("scenarios", pd.DataFrame(rows).assign(layer="cyber", weight=[1, 9, 9]))
    spread = compare(plans, trials=3, attacks=storms, scheduler=client.scheduler.address)
    assert spread == compare(plans, trials=3, attacks=storms)


def test_no_scheduler(monkeypatch):
    monkeypatch.setattr("designer.robustness.cluster._CONNECT_SECONDS", 0.5)
    plans = [allocate(*germany(), k=2)]
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(DesignerError, match="no Dask scheduler answers"):
            compare(plans, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    with pytest.raises(InputError, match="no scheduler's address"):
        compare(plans, scheduler="pigeon://127.0.0.1:1")


def test_the_death_of_the_last_worker_is_an_error(monkeypatch, caplog):
    monkeypatch.setattr("designer.robustness.cluster._WORKER_SECONDS", 1)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp", "processes": False}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:

        @contextmanager
        def deserting(description, total):
            yield lambda amount: cluster.scale(0)

        with progress.watched_by(deserting), pytest.raises(DesignerError, match="no worker left"):
            compare([allocate(*germany(), k=2)], trials=20_000, scheduler=cluster.scheduler_address)
    assert "lost its last worker" in caplog.text
