from snakemake.utils import min_version

min_version("9.11.2")


include: "workflow/rules/progress.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/measure.smk"
include: "workflow/rules/activity.smk"
include: "workflow/rules/detection.smk"
include: "workflow/rules/speed.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/present.smk"
include: "workflow/rules/handlers.smk"


rule all:
    default_target: True
    input:
        f"{RESULTS}/report.html",
        pictures(*CAPTIONS),
