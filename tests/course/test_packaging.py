import tarfile
import tomllib
import zipfile

import yaml
from course_files import ROOT
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_conda_installs_what_pip_does():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    python = "python" + PROJECT["requires-python"]
    assert environment["dependencies"] == [
        python,
        *PROJECT["dependencies"],
        "pip",
        {"pip": ["-e ."]},
    ]


def test_a_wheel_built_from_the_sdist_holds_the_whole_package(tmp_path):
    (sdist,) = SdistBuilder(str(ROOT)).build(directory=str(tmp_path))
    with tarfile.open(sdist) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path / "source")
    (source,) = (tmp_path / "source").iterdir()
    assert (source / "start.py").exists() and not (source / ".venv").exists()

    (wheel,) = WheelBuilder(str(source)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    files = (path.relative_to(ROOT) for path in ROOT.glob("lossmodels_edu/**/*") if path.is_file())
    package = {f.as_posix() for f in files if not any(p.startswith((".", "__py")) for p in f.parts)}
    metadata = {name for name in names if ".dist-info/" in name or ".data/data/" in name}
    course = {name for name in names if name.startswith("lossmodels_edu/_course/")}
    assert names - metadata - course == package
    assert "lossmodels_edu/_course/notebooks/01_claim_counts_and_sizes.ipynb" in course
    assert any(name.endswith("/LICENSE") for name in metadata)
