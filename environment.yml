# For conda and Binder. A test holds this list equal to the one in pyproject.toml.
name: lossmodels-edu
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.1,<3
  - scipy>=1.13,<2
  - pandas>=2.2.2,<4
  - python-calamine>=0.3,<1
  - matplotlib>=3.10.7,<4
  - ipywidgets>=8.1,<9
  - ipykernel>=6.29,<8
  - jupyterlab>=4.5,<5
  - jupyterlab-deck>=0.2,<0.3
  - packaging>=23.2
  - pip
  - pip:
      - -e .
