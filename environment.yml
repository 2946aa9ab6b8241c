# For conda and Binder. pip reads the course's dependencies from pyproject.toml; those that conda
# installs here carry the same lower bounds, which tests/test_packaging.py checks.
name: stochastic-optimization
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.13
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numpy>=2.0
  - scipy>=1.13
  - pip
  - pip:
      - .
