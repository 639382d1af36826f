# A job reruns when its `params` change: the settings and the code that it depends on.


rule count:
    """One method's candidates or accuracy. Neither depends on the machine."""
    output:
        f"{RESULTS}/counts/{{study}}/{{method}}/{{shard}}.parquet",
    log:
        f"{LOGS}/count/{{study}}/{{method}}/{{shard}}.log",
    resources:
        mem_mb=measuring_memory,
        runtime=measuring_minutes,
    params:
        study=lambda wildcards: study_of(wildcards).to_json(),
        code=measuring_code,
    script:
        "../scripts/measure.py"


rule time:
    """One process: all methods in turns. It claims every core, so that it runs alone."""
    output:
        f"{RESULTS}/timings/{{study}}/{{shard}}.parquet",
    log:
        f"{LOGS}/time/{{study}}/{{shard}}.log",
    priority: place_in_line if hasattr(Rule, "expand_priority") else 0
    threads: workflow.cores
    resources:
        mem_mb=measuring_memory,
        runtime=measuring_minutes,
    params:
        study=lambda wildcards: study_of(wildcards).to_json(),
        code=measuring_code,
    script:
        "../scripts/measure.py"


rule collect:
    """Fails if an exact method, other than an outside package, missed the best objective."""
    input:
        list(parts()),
    output:
        **parquet("measurements", "traces"),
    log:
        f"{LOGS}/collect.log",
    resources:
        mem_mb=8000,
        runtime=30,
    params:
        outside=[name for name, rival in RIVALS.items() if rival.outside],
        code=fingerprint("study.analyse.collect"),
    script:
        "../scripts/collect.py"


rule calibrate:
    output:
        **csv("penalty_factors", "penalty_readings"),
    log:
        f"{LOGS}/calibrate.log",
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        simulations=json.dumps(
            {name: SETTINGS["simulations"][name] for name in one_parameter_models(SETTINGS)}
        ),
        seed=SETTINGS["seed"],
        size=SETTINGS["calibration"],
        code=fingerprint("study.measure.calibration", methods=("dust",)),
    script:
        "../scripts/calibrate.py"


rule theory:
    output:
        **parquet("duality_gap", "worst_case_series", "worst_case_poisson", "visible_functions"),
    log:
        f"{LOGS}/theory.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=fingerprint("study.measure.theory", methods=("dust", "fpop")),
    script:
        "../scripts/theory.py"


rule real_series:
    output:
        **parquet("real_series"),
    log:
        f"{LOGS}/real_series.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=fingerprint("study.measure.real", methods=("dust-fast",)),
    script:
        "../scripts/real_series.py"
