"""A real server, on a machine whose settings would open it up and swap its kernel."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import PureWindowsPath

import pytest

from lossmodels_edu.classroom.cli import lab, main


def wait_until_listening(port):
    for _ in range(600):
        with socket.socket() as connection:
            if connection.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)


def test_the_server_keeps_its_token_loopback_and_kernel(tmp_path):
    folder, machine, runtime = tmp_path / "Mes modèles", tmp_path / "machine", tmp_path / "runtime"
    (folder / "notebooks").mkdir(parents=True)
    (folder / "random.py").write_text("raise SystemExit('the wrong random')")
    (machine / "kernels/python3").mkdir(parents=True)
    foreign = {"argv": ["another-python"], "display_name": "Other", "language": "python"}
    (machine / "kernels/python3/kernel.json").write_text(json.dumps(foreign))
    lax = {"ServerApp": {"token": "", "ip": "127.0.0.2"}, "IdentityProvider": {"token": ""}}
    (machine / "jupyter_server_config.json").write_text(json.dumps(lax))
    environment = dict(
        os.environ,
        JUPYTER_PATH=str(machine),
        JUPYTER_CONFIG_PATH=str(machine),
        JUPYTER_RUNTIME_DIR=str(runtime),
    )
    command = [sys.executable, "-m", "lossmodels_edu", "lab", str(folder), "--no-browser"]
    server = subprocess.Popen(
        [*command, "--port", "18950"], env=environment, stderr=subprocess.PIPE, encoding="utf-8"
    )
    try:
        assert any("To access the server" in line for line in server.stderr)
        (details,) = (json.loads(path.read_text()) for path in runtime.glob("jpserver-*.json"))
        assert (details["hostname"], details["root_dir"]) == ("127.0.0.1", str(folder))
        fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
        address = f"{details['url']}api/kernelspecs"
        wait_until_listening(details["port"])
        with pytest.raises(urllib.error.HTTPError, match="403"):
            fetch(address, timeout=60)
        with fetch(f"{address}?token={details['token']}", timeout=60) as reply:
            assert json.load(reply)["kernelspecs"]["python3"]["spec"]["argv"][0] == "python"
    finally:
        server.terminate()
        server.communicate()


def test_a_folder_without_the_course_points_to_init(tmp_path, capsys):
    assert main(["lab", str(tmp_path)]) == 1
    assert " init " in capsys.readouterr().err


def test_a_windows_folder_is_one_argument():
    arguments = lab.jupyter_arguments(PureWindowsPath(r"C:\My Course"))
    assert r"--ServerApp.root_dir=C:\My Course" in arguments


def test_only_lab_passes_unknown_options_on(tmp_path):
    with pytest.raises(SystemExit, match="2"):
        main(["init", str(tmp_path / "copy"), "--answers"])
    assert not (tmp_path / "copy").exists()
