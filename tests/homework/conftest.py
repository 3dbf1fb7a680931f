import pytest

from lossmodels_edu.classroom.cli import main


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run `lossmodels-edu` in an empty folder, and return its exit status and all it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return status, "".join(capsys.readouterr())

    return run
