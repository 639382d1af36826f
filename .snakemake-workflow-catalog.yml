usage:
  mandatory-flags:
    desc: >-
      Planning the jobs imports the package, so run Snakemake in an environment that has the same
      version of dustbench. environment.yml creates one. The jobs then run in it too.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: false # it writes its own, results/<scale>/report.html
