SPEED_CODE = fingerprint("study.speed", methods=("dust", "fpop", "dust-fast"))
SPEED_PROCESSES = min(SETTINGS["speed"]["rounds"], 5)


rule race:
    """One process's rounds of the speed benchmark. It claims every core, so that it runs alone."""
    output:
        f"{RESULTS}/races/{{shard}}.parquet",
    log:
        f"{LOGS}/race/{{shard}}.log",
    threads: workflow.cores
    resources:
        mem_mb=6000,
        runtime=60,
    params:
        size=SETTINGS["speed"],
        processes=SPEED_PROCESSES,
        simulations=json.dumps(SETTINGS["simulations"]),
        code=SPEED_CODE,
    script:
        "../scripts/race.py"


rule speed:
    """The speed benchmark, a target of its own."""
    input:
        expand(rules.race.output, shard=range(SPEED_PROCESSES)),
    output:
        **csv("speed"),
    log:
        f"{LOGS}/speed.log",
    resources:
        mem_mb=6000,
        runtime=10,
    params:
        length=SETTINGS["speed"]["length"],
        code=SPEED_CODE,
    script:
        "../scripts/speed.py"
