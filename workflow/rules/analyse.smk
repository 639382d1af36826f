rule regress:
    input:
        **parquet("measurements", "traces"),
    output:
        **csv("slopes", "levels", "against_dust", "longest_series", "accuracy", "failures"),
        **csv("rivals"),
        **parquet("fits", "deviations"),
    log:
        f"{LOGS}/regress.log",
    resources:
        mem_mb=8000,
        runtime=60,
    params:
        entries=json.dumps(ENTRIES),
        rivals=json.dumps({name: asdict(rival) for name, rival in RIVALS.items()}),
        broken_plugins=BROKEN_PLUGINS,
        code=fingerprint("study.analyse.levels", "study.analyse.accuracy", "study.analyse.collect"),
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
        settings=json.dumps(SETTINGS),
        # provenance.json also names the libraries that draw.
        code=fingerprint("study.analyse.claims", "study.provenance", "figures"),
    script:
        "../scripts/judge.py"
