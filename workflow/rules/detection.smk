rule false_alarms:
    input:
        RECORDS,
    output:
        **csv("false_alarms"),
    log:
        f"{LOGS}/false_alarms.log",
    conda:
        own_environment
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        seed=SETTINGS["seed"],
        size=SETTINGS["false_alarms"],
        code=fingerprint("false_alarms", methods=("dust-fast",)),
    script:
        "../scripts/false_alarms.py"


use rule false_alarms as spikes with:
    output:
        **csv("spikes"),
    log:
        f"{LOGS}/spikes.log",


rule ordinary:
    input:
        RECORDS,
    output:
        **csv("ordinary") | parquet("ordinary_gallery"),
    log:
        f"{LOGS}/ordinary.log",
    conda:
        own_environment
    resources:
        mem_mb=2000,
        runtime=180,
    params:
        seed=SETTINGS["seed"],
        size=SETTINGS["ordinary"],
        code=fingerprint("ordinary", methods=("dust-fast",)),
    script:
        "../scripts/ordinary.py"


rule delay:
    input:
        RECORDS,
    output:
        **csv("delay"),
    log:
        f"{LOGS}/delay.log",
    conda:
        own_environment
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        seed=SETTINGS["seed"],
        size=SETTINGS["delay"],
        code=fingerprint("delay", methods=("dust-fast",)),
    script:
        "../scripts/delay.py"


if LABELLED:

    rule score:
        """One method on the labelled series."""
        output:
            f"{RESULTS}/scores/{{method}}/0-{{key}}.parquet",
        log:
            f"{LOGS}/score/{{method}}/0-{{key}}.log",
        conda:
            own_environment
        resources:
            mem_mb=lambda wildcards: memory_mb(len(scored_rivals(wildcards.method))),
            runtime=720,
        params:
            folder=lambda wildcards, output: str(LABELLED),
            rival=lambda wildcards, output: json.dumps(
                wildcards.method in RIVALS and asdict(RIVALS[wildcards.method])
            ),
            timeout=lambda wildcards, output: SETTINGS["timeout"],
            part=part_of,
        script:
            "../scripts/score.py"

    rule labelled:
        input:
            RECORDS,
            parts=list(score_parts()),
        output:
            **csv("labelled", "labelled_scores"),
            scores=pictures("labelled"),
            gallery=pictures("labelled_gallery"),
        log:
            f"{LOGS}/labelled.log",
        conda:
            own_environment
        resources:
            mem_mb=2000,
            runtime=10,
        params:
            folder=lambda wildcards, output: str(LABELLED),
            titles=LOOK.get("titles", True),
            code=fingerprint("labelled"),
        script:
            "../scripts/labelled.py"
