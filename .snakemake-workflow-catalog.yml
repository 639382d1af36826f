usage:
  mandatory-flags:
    desc: >-
      Planning the jobs imports the package, so run Snakemake in an environment that has the same
      version of dustbench. environment.yml creates one, under the name that the rules ask for.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: false # it writes its own, results/<scale>/report.html
