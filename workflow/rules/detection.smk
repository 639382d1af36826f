rule false_alarms:
    output:
        **csv("false_alarms"),
    log:
        f"{LOGS}/false_alarms.log",
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        seed=SETTINGS["seed"],
        size=SETTINGS["false_alarms"],
        code=fingerprint("study.detection.false_alarms", methods=("dust-fast",)),
    script:
        "../scripts/false_alarms.py"


use rule false_alarms as spikes with:
    output:
        **csv("spikes"),
    log:
        f"{LOGS}/spikes.log",


rule delay:
    output:
        **csv("delay"),
    log:
        f"{LOGS}/delay.log",
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        seed=SETTINGS["seed"],
        size=SETTINGS.get("delay", {}),
        code=fingerprint("study.detection.delay", methods=("dust-fast",)),
    script:
        "../scripts/delay.py"


if LABELLED:

    rule score:
        """One method on the labelled series."""
        input:
            LABELLED_FILES,
        output:
            f"{RESULTS}/scores/{{method}}.parquet",
        log:
            f"{LOGS}/score/{{method}}.log",
        resources:
            mem_mb=2000,
            runtime=720,
        params:
            folder=str(LABELLED),
            rival=lambda wildcards: json.dumps(
                wildcards.method in RIVALS and asdict(RIVALS[wildcards.method])
            ),
            timeout=SETTINGS["timeout"],
            code=lambda wildcards: fingerprint(
                "study.detection.contenders", methods=(solver_of(wildcards.method),)
            ),
        script:
            "../scripts/score.py"

    rule labelled:
        input:
            LABELLED_FILES,
            expand(rules.score.output, method=contenders(SETTINGS, RIVALS)),
        output:
            **csv("labelled", "labelled_scores"),
            scores=pictures("labelled"),
            gallery=pictures("labelled_gallery"),
        log:
            f"{LOGS}/labelled.log",
        resources:
            mem_mb=2000,
            runtime=10,
        params:
            folder=str(LABELLED),
            code=fingerprint("study.detection.summary", "figures"),
        script:
            "../scripts/labelled.py"
