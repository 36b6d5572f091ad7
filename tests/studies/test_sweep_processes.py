"""Sweeps over several processes, here and on a cluster, some of which die."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest
from builders import command
from distributed import Client, LocalCluster
from study_samples import column, drop, model_file, refused, solvers, treacherous, wait_for

import intrados
from intrados import studies
from intrados.studies import cluster as on_cluster
from intrados.studies import local, worker

LOADS = np.arange(1, 41)
CASES = studies.grid({"load": LOADS})
# It comes on standard input, and has no guard round its work.
SCRIPT = """
import sys
from study_samples import treacherous
from intrados import studies
folder = sys.argv[1]
studies.sweep(treacherous(folder), studies.grid({"load": "1:40:40"}), folder + "/out.csv", workers=2)
"""


def running(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def test_after_a_kill_no_worker_is_left_and_the_sweep_resumes(tmp_path):
    model, file = treacherous(tmp_path, "stall", "shared"), tmp_path / "out.csv"
    variables = os.environ | {"PYTHONPATH": str(Path(__file__).parent)}
    with subprocess.Popen([sys.executable, "-", tmp_path], stdin=subprocess.PIPE, env=variables) as script:
        try:
            script.stdin.write(SCRIPT.encode())
            script.stdin.close()
            # Rows that follow the stalled one are saved without waiting for it.
            wait_for(lambda: file.exists() and len(studies.read(file)) > 20)
            refused("another sweep is writing it", studies.sweep, model, CASES, file, workers=1)
        finally:
            script.kill()
    (helper,) = set(solvers(tmp_path)) - {script.pid}
    wait_for(lambda: not running(helper))
    assert (tmp_path / f"{helper}.pid").read_text(encoding="utf-8") == "1"  # its BLAS threads
    assert 5 not in studies.read(file).cases
    (tmp_path / "stall").unlink()
    assert studies.sweep(model, CASES, file, workers=1)["drop"] == pytest.approx(drop(10, LOADS))
    lines = file.read_text(encoding="utf-8").splitlines()[1:]
    assert [int(line.rpartition(",")[2]) for line in lines] == LOADS.tolist()


def test_a_sweep_that_opened_the_lock_as_the_last_one_ended_keeps_a_third_out(tmp_path, monkeypatch):
    fcntl = pytest.importorskip("fcntl")
    file, opened, solve_case = tmp_path / "out.csv", [], local.solve_case

    def opening(model, case):
        opened.append((tmp_path / ".out.csv.lock").open("rb"))
        return solve_case(model, case)

    monkeypatch.setattr(local, "solve_case", opening)
    arguments = column(), studies.grid({"load": [1]}), file
    studies.sweep(*arguments, workers=1)
    with opened[0] as second:
        fcntl.flock(second, fcntl.LOCK_EX | fcntl.LOCK_NB)
        refused("another sweep is writing it", studies.sweep, *arguments, workers=1)


def test_a_case_that_ends_its_worker_is_tried_again_and_then_becomes_a_row(tmp_path):
    model, file = treacherous(tmp_path), tmp_path / "out.csv"
    studies.sweep(model, CASES, file, workers=1)
    file.write_bytes(b"".join(file.read_bytes().splitlines(keepends=True)[:3]))
    found = studies.sweep(treacherous(tmp_path, "once", "fatal"), CASES, file, workers=2)
    assert not (tmp_path / "once").exists()
    assert found["load"][~found.solved].tolist() == [13]
    assert "twice ended the process that was solving it (exit status 9)" in found.reasons[12]
    assert found["drop"][found.solved] == pytest.approx(drop(10, LOADS[found.solved]))
    assert [pid for pid in solvers(tmp_path) if running(pid)] == [os.getpid()]


def test_a_worker_that_cannot_start_is_an_error_and_no_hang(tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "_START", "raise SystemExit('no such module')")
    monkeypatch.setattr("intrados.studies.sweeping._BUSY", 1)
    with pytest.raises(intrados.IntradosError, match=r"would not start \(exit status 1: no such module\)"):
        studies.sweep(column(), CASES, workers=2)


def test_ctrl_c_is_never_saved_as_a_failure_even_if_the_solver_swallows_it(tmp_path, monkeypatch):
    solve_case = local.solve_case

    def swallowing(model, case):
        with suppress(KeyboardInterrupt):
            if case[0] == 3:
                signal.raise_signal(signal.SIGINT)
        return solve_case(model, case)

    line = ("sweep", model_file(tmp_path), "--vary", "load=1:40:40", "-o", tmp_path / "out.csv")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with monkeypatch.context() as patched:
            patched.setattr(local, "solve_case", swallowing)
            done = command(*line, "--workers", "1")
    finally:
        signal.signal(signal.SIGINT, before)
    assert (done.exit_code, "the same command resumes" in done.stderr) == (130, True)
    assert "40 cases (3 from before), 40 solved" in command(*line, "--workers", "1").stdout


def test_while_one_solver_compiles_the_others_wait(monkeypatch):
    monkeypatch.setattr(local, "_HEAD_START", 0)
    gate = local._Gate()

    def admits_another():
        said = []
        other = threading.Thread(target=lambda: said.append(gate.admits()))
        other.start()
        other.join()
        return said[0]

    gate.compiling = True
    assert gate.admits()
    assert not admits_another()
    gate.open.set()
    assert admits_another()


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system has no affinity")
def test_only_the_cores_allowed_are_counted():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        assert worker.cores() == 1
    finally:
        os.sched_setaffinity(0, allowed)


def local_cluster(folder, n_workers=1):
    return LocalCluster(
        n_workers=n_workers,
        threads_per_worker=1,
        local_directory=str(folder / "dask"),
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_port=0,
    )


def test_a_cluster_loses_nothing_when_a_worker_is_killed_midway(tmp_path):
    model, file, found = treacherous(tmp_path, "stall"), tmp_path / "out.csv", []
    with local_cluster(tmp_path) as cluster:
        address = cluster.scheduler_address
        sweeping = threading.Thread(
            target=lambda: found.append(studies.sweep(model, CASES, file, scheduler=address)), daemon=True
        )
        sweeping.start()
        wait_for(lambda: file.exists() and len(studies.read(file)))
        (victim,) = solvers(tmp_path)
        assert victim != os.getpid()
        psutil.Process(victim).kill()
        (tmp_path / "stall").unlink()
        sweeping.join(120)
    assert len(solvers(tmp_path)) == 2
    assert found[0]["drop"] == pytest.approx(drop(10, LOADS))
    studies.sweep(model, CASES, tmp_path / "here.csv", workers=1)
    assert file.read_bytes() == (tmp_path / "here.csv").read_bytes()


def restart(cluster):
    with Client(cluster, set_as_default=False) as other:
        other.restart()


def drop_connections(cluster):
    for connection in list(cluster.scheduler.client_comms.values()):
        cluster.loop.add_callback(connection.abort)


@pytest.mark.parametrize("upset", [restart, drop_connections])
def test_a_sweep_goes_on_while_the_scheduler_is_there(tmp_path, capsys, upset):
    model, file = treacherous(tmp_path, "stall"), tmp_path / "out.csv"
    with ThreadPoolExecutor() as pool, local_cluster(tmp_path) as cluster:
        sweeping = pool.submit(studies.sweep, model, CASES, file, scheduler=cluster.scheduler_address)
        wait_for(lambda: file.exists() and len(studies.read(file)))
        upset(cluster)
        wait_for(lambda: sweeping.done() or "are sent again" in capsys.readouterr().err)
        (tmp_path / "stall").unlink()
        found = sweeping.result(120)
    assert found.cases.tolist() == LOADS.tolist()
    assert found["drop"] == pytest.approx(drop(10, LOADS))


def test_a_scheduler_that_has_gone_is_reported_as_lost(tmp_path, monkeypatch):
    monkeypatch.setattr(on_cluster, "_CONNECTING", 2.0)
    with ThreadPoolExecutor() as pool:
        with local_cluster(tmp_path, n_workers=0) as cluster:
            sweeping = pool.submit(studies.sweep, column(), CASES, scheduler=cluster.scheduler_address)
            wait_for(lambda: cluster.scheduler.tasks)
        with pytest.raises(intrados.IntradosError, match="the scheduler is lost"):
            sweeping.result(120)


def test_work_that_is_always_cancelled_is_an_error_and_no_hang(tmp_path, monkeypatch):
    def cancelled(*arguments, **keywords):
        raise CancelledError

    monkeypatch.setattr(Client, "submit", cancelled)
    with (
        local_cluster(tmp_path, n_workers=0) as cluster,
        pytest.raises(intrados.IntradosError, match="cancelled the work 5 times in a row"),
    ):
        studies.sweep(column(), CASES, scheduler=cluster.scheduler_address)


def test_without_dask_or_an_address_the_mend_is_named(monkeypatch):
    refused("no scheduler is named", studies.sweep, column(), CASES, scheduler="")
    monkeypatch.setitem(sys.modules, "distributed", None)
    refused('pip install ".[cluster]"', studies.sweep, column(), CASES, scheduler="tcp://127.0.0.1:1")
