"""The package loads its parts on first use, which must not show."""

import subprocess
import sys

import pytest

import lossmodels_edu as lm


@pytest.mark.parametrize("package", [lm, lm.classroom])
def test_every_listed_name_is_there_and_no_other(package):
    assert set(package.__all__) <= set(dir(package))
    assert all(hasattr(package, name) for name in dir(package))
    assert not hasattr(package, "Lognormall")


def test_the_numerical_parts_load_no_slow_library():
    code = (
        "import sys; from lossmodels_edu import *; CatBond, Compound, Poisson, Surplus;"
        "assert not {'pandas', 'matplotlib', 'scipy.stats', 'scipy.optimize'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
