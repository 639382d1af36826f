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


SWEEP = SETTINGS["sweep"]
SWEEP_FIGURES = ("sweep_time", "sweep_growth")
SWEEP_PARTS = new_parts(
    [f"{RESULTS}/sweeps/{form.replace(' ', '_')}" for form in SWEEP["models"]],
    [SWEEP["lengths"], SWEEP["cap"]],
    code("sweep", "study.speed", methods=SPEED_METHODS),
)


rule sweep_a_model:
    """Every question on every shape. Like `race`, it runs alone."""
    output:
        f"{RESULTS}/sweeps/{{form}}-{{key}}.parquet",
    log:
        f"{LOGS}/sweep/{{form}}-{{key}}.log",
    conda:
        own_environment
    threads: workflow.cores
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        size={key: SWEEP[key] for key in ("lengths", "cap")},
        part=part_of,
    script:
        "../scripts/sweep.py"


rule sweep:
    """The speed benchmark's search for cliffs, a target of its own."""
    input:
        RECORDS,
        parts=SWEEP_PARTS,
    output:
        pictures(*SWEEP_FIGURES),
        **csv("sweep"),
    log:
        f"{LOGS}/sweep.log",
    conda:
        own_environment
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        paths={name: pictures(name) for name in SWEEP_FIGURES},
        code=fingerprint("draw_sweep", "figures"),
    script:
        "../scripts/draw_sweep.py"
