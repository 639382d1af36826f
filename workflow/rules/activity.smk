rule activity:
    """The simulated recording, and those that the config lists."""
    input:
        RECORDS,
    output:
        outline=f"{RESULTS}/{{recording}}.parquet",
        table=f"{RESULTS}/{{recording}}.csv",
    log:
        f"{LOGS}/{{recording}}.log",
    conda:
        own_environment
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        recorded=what_is_recorded,
        entry=lambda wildcards, output: json.dumps(RECORDINGS[wildcards.recording]),
        code=fingerprint("activity", measuring_code),
        scores=contents([PACKAGE / "study/scores.py"]),
    script:
        script_of("activity")
