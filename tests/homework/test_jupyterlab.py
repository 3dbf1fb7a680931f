import json
import subprocess
import sys
from pathlib import Path

from lossmodels_edu.classroom.cli.lab import jupyter_environment

# What a server decides at its start, short of loading the extensions.
SETTINGS = """
import json
from jupyter_core.paths import jupyter_config_path, jupyter_path
from jupyter_server.extension.config import ExtensionConfigManager
from jupyterlab_server.config import get_page_config
page = get_page_config(jupyter_path("labextensions"))
server = ExtensionConfigManager(read_config_path=jupyter_config_path()).get_jpserver_extensions()
print(json.dumps([page, server]))
"""


def test_the_courses_jupyterlab_has_nbgrader_turned_off(tmp_path):
    environment = jupyter_environment(Path(sys.executable), tmp_path)
    printed = subprocess.check_output([sys.executable, "-c", SETTINGS], env=environment)
    page, server = json.loads(printed)
    installed = [e["name"] for e in page["federated_extensions"] if "nbgrader" in e["name"]]
    assert installed and set(installed) <= set(page["disabledExtensions"])
    assert {on for name, on in server.items() if "nbgrader" in name} == {False}
