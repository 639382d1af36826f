rule count:
    """One method's candidates, memory or accuracy. None depends on what else is running."""
    output:
        f"{RESULTS}/counts/{{study}}/{{method}}/{{shard}}-{{key}}.parquet",
    log:
        f"{LOGS}/count/{{study}}/{{method}}/{{shard}}-{{key}}.log",
    priority: longest_first
    conda:
        own_environment
    resources:
        mem_mb=measuring_memory,
        runtime=measuring_minutes,
    params:
        study=lambda wildcards, output: study_of(wildcards).to_json(),
        part=part_of,
        hangs=HANGS,
    script:
        "../scripts/measure.py"


rule time:
    """One process: all methods in turns. It claims every core, so that it runs alone."""
    output:
        f"{RESULTS}/timings/{{study}}/{{shard}}-{{key}}.parquet",
    log:
        f"{LOGS}/time/{{study}}/{{shard}}-{{key}}.log",
    priority: place_in_line
    conda:
        own_environment
    threads: workflow.cores
    resources:
        mem_mb=measuring_memory,
        runtime=measuring_minutes,
    params:
        study=lambda wildcards, output: study_of(wildcards).to_json(),
        part=part_of,
        hangs=HANGS,
    script:
        "../scripts/measure.py"


rule collect:
    """Fails if an exact method, other than an outside package, missed the best objective."""
    input:
        RECORDS,
        parts=list(JOBS),
    output:
        **parquet("measurements", "traces"),
    log:
        f"{LOGS}/collect.log",
    conda:
        own_environment
    resources:
        mem_mb=8000,
        runtime=30,
    params:
        outside=[name for name, rival in RIVALS.items() if rival.outside],
        code=fingerprint("collect"),
    script:
        "../scripts/collect.py"


rule calibrate:
    input:
        RECORDS,
    output:
        **csv("penalty_factors", "penalty_readings"),
    log:
        f"{LOGS}/calibrate.log",
    conda:
        own_environment
    resources:
        mem_mb=memory_mb(),
        runtime=60,
    params:
        simulations=json.dumps(to_calibrate(SETTINGS)),
        seed=SETTINGS["seed"],
        size=SETTINGS["calibration"],
        code=fingerprint("calibrate", methods=("dust-fast",)),
    script:
        "../scripts/calibrate.py"


rule all_constraints:
    """It has times in it, and so runs alone."""
    input:
        RECORDS,
    output:
        **csv("all_constraints"),
    log:
        f"{LOGS}/all_constraints.log",
    priority: 10
    conda:
        own_environment
    threads: workflow.cores
    resources:
        mem_mb=4000,
        runtime=120,
    params:
        seed=SETTINGS["seed"],
        size=SETTINGS["all_constraints"],
        code=fingerprint("all_constraints", methods=("dust", "fpop", "geomfpop")),
    script:
        "../scripts/all_constraints.py"


rule theory:
    input:
        RECORDS,
    output:
        **parquet("duality_gap", "worst_case_series", "worst_case_poisson", "visible_functions"),
    log:
        f"{LOGS}/theory.log",
    conda:
        own_environment
    resources:
        mem_mb=memory_mb(),
        runtime=10,
    params:
        code=fingerprint("theory", methods=("dust", "fpop")),
    script:
        "../scripts/theory.py"


rule real_series:
    input:
        RECORDS,
    output:
        **parquet("real_series"),
    log:
        f"{LOGS}/real_series.log",
    conda:
        own_environment
    resources:
        mem_mb=memory_mb(),
        runtime=10,
    params:
        code=fingerprint("real_series", methods=("dust-fast",)),
    script:
        "../scripts/real_series.py"
