# For conda users: conda env create --file environment.yml
name: dustbench
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python>=3.11,<3.14
  - jinja2>=3.1
  - jsonschema>=4.18
  - matplotlib>=3.9
  - numba>=0.62
  - numpy>=2.0
  - openpyxl>=3.1.3
  - pandas>=3.0
  - psutil>=5.9.4
  - pyarrow>=18
  - pyyaml>=6
  - ruptures>=1.1.10,<1.2
  - scipy>=1.13
  - snakemake>=9.11.2
  - statsmodels>=0.14.6
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - pip
  - pip: ["--editable .[peers]"]
