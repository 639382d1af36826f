SPEED_METHODS = ("dust", "fpop", "dust-fast")
SPEED_PROCESSES = min(SETTINGS["speed"]["rounds"], 5)
SPEED_PARTS = new_parts(
    [f"{RESULTS}/races/{shard}" for shard in range(SPEED_PROCESSES)],
    [SETTINGS["speed"], with_values(SETTINGS)],
    code("race", "study.speed", methods=SPEED_METHODS),
)


rule race:
    """One process's rounds of the speed benchmark. It claims every core, so that it runs alone."""
    output:
        f"{RESULTS}/races/{{shard}}-{{key}}.parquet",
    log:
        f"{LOGS}/race/{{shard}}-{{key}}.log",
    conda:
        own_environment
    threads: workflow.cores
    resources:
        mem_mb=6000,
        runtime=60,
    params:
        size=SETTINGS["speed"],
        processes=SPEED_PROCESSES,
        simulations=json.dumps(with_values(SETTINGS)),
        part=part_of,
    script:
        "../scripts/race.py"


rule speed:
    """The speed benchmark, a target of its own."""
    input:
        RECORDS,
        parts=SPEED_PARTS,
    output:
        **csv("speed"),
    log:
        f"{LOGS}/speed.log",
    conda:
        own_environment
    resources:
        mem_mb=6000,
        runtime=10,
    params:
        length=SETTINGS["speed"]["length"],
        code=fingerprint("speed", "study.speed", methods=SPEED_METHODS),
    script:
        "../scripts/speed.py"
