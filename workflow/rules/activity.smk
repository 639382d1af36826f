rule activity:
    """The simulated recording, and those that the config lists."""
    input:
        lambda wildcards: RECORDINGS[wildcards.recording].get("file", []),
    output:
        outline=f"{RESULTS}/{{recording}}.parquet",
        table=f"{RESULTS}/{{recording}}.csv",
    log:
        f"{LOGS}/{{recording}}.log",
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        entry=lambda wildcards: json.dumps(RECORDINGS[wildcards.recording]),
        code=fingerprint("study.measure.recordings", methods=("dust-fast",)),
    script:
        "../scripts/activity.py"
