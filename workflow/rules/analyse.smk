rule regress:
    input:
        **parquet("measurements", "traces"),
    output:
        **csv("slopes", "levels", "against_dust", "longest_series", "accuracy", "failures"),
        **csv("rivals", "checks"),
        **parquet("fits", "deviations"),
    log:
        f"{LOGS}/regress.log",
    resources:
        mem_mb=8000,
        runtime=60,
    params:
        entries=json.dumps(ENTRIES),
        models=json.dumps({name: own["model"] for name, own in SETTINGS["simulations"].items()}),
        rivals=json.dumps(
            {name: asdict(replace(rival, source="", files=[])) for name, rival in RIVALS.items()}
        ),
        unused=json.dumps(UNUSED_RIVALS),
        checks=json.dumps({own.file: own.tasks for own in SCREENINGS}),
        broken_plugins=BROKEN_PLUGINS,
        code=fingerprint("regress"),
    script:
        "../scripts/regress.py"


rule judge:
    input:
        **csv("slopes", "longest_series", "penalty_readings", "rivals"),
        **parquet("measurements", "traces"),
        **parquet("duality_gap", "worst_case_series", "visible_functions"),
    output:
        **csv("claims"),
        provenance=f"{RESULTS}/provenance.json",
    log:
        f"{LOGS}/judge.log",
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        portable=json.dumps(settings.portable(SETTINGS)),
        settings=lambda wildcards, output: json.dumps(SETTINGS),
        # provenance.json also names the libraries that draw.
        code=fingerprint("judge", "figures"),
    script:
        "../scripts/judge.py"
