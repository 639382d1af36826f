def what_is_recorded(wildcards):
    """A file counts by its bytes, as its date and place say nothing of them."""
    entry = RECORDINGS[wildcards.recording]
    return json.dumps(entry | ({"file": contents([entry["file"]])} if "file" in entry else {}))


for name, entry in SETTINGS["recordings"].items():
    if not Path(entry["file"]).is_file():
        raise WorkflowError(f"Config, recordings.{name}: {entry['file']} is not a file.")


rule activity:
    """The simulated recording, and those that the config lists."""
    input:
        RECORDS,
    output:
        outline=f"{RESULTS}/{{recording}}.parquet",
        table=f"{RESULTS}/{{recording}}.csv",
    log:
        f"{LOGS}/{{recording}}.log",
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        recorded=what_is_recorded,
        entry=lambda wildcards, output: json.dumps(RECORDINGS[wildcards.recording]),
        code=fingerprint("activity", methods=("dust-fast",)),
    script:
        "../scripts/activity.py"
