def study_of(wildcards):
    """What a measuring job runs: all of a study's methods, or the one in its name."""
    study = STUDIES[wildcards.study]
    return study.only([wildcards.method]) if wildcards.get("method") else study


def measurement_parts():
    for name, study in STUDIES.items():
        if study.metric == "seconds":
            jobs = {f"timings/{name}": study}
        else:
            jobs = {f"counts/{name}/{method}": study.only([method]) for method in study.methods}
        for folder, own in jobs.items():
            stems = [f"{RESULTS}/{folder}/{shard}" for shard in range(own.shards)]
            own_code = code("measure", methods=tuple(own.methods))
            yield from new_parts(stems, own.identity(), own_code, own.rivals)


def place_in_line(wildcards):
    """Spreads each study's processes over all the time that timing takes.

    An older Snakemake takes no function for a priority, and runs the jobs in any order.
    """
    return 1000 - round(1000 * (int(wildcards.shard) + 0.5) / study_of(wildcards).shards)


def measuring_memory(wildcards):
    return memory_of(study_of(wildcards))


def measuring_minutes(wildcards):
    """Only the paper's random point at n = 1e8 has so large a budget. It takes half a day."""
    return 2880 if max(study_of(wildcards).budgets.values()) > 1e12 else 720


rule count:
    """One method's candidates or accuracy. Neither depends on the machine."""
    output:
        f"{RESULTS}/counts/{{study}}/{{method}}/{{shard}}-{{key}}.parquet",
    log:
        f"{LOGS}/count/{{study}}/{{method}}/{{shard}}-{{key}}.log",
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
    priority: place_in_line if hasattr(Rule, "expand_priority") else 0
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
        parts=list(measurement_parts()),
    output:
        **parquet("measurements", "traces"),
    log:
        f"{LOGS}/collect.log",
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
    resources:
        mem_mb=memory_mb(),
        runtime=60,
    params:
        simulations=json.dumps(
            {name: SETTINGS["simulations"][name] for name in one_parameter_models(SETTINGS)}
        ),
        seed=SETTINGS["seed"],
        size=SETTINGS["calibration"],
        code=fingerprint("calibrate", methods=("dust",)),
    script:
        "../scripts/calibrate.py"


rule theory:
    input:
        RECORDS,
    output:
        **parquet("duality_gap", "worst_case_series", "worst_case_poisson", "visible_functions"),
    log:
        f"{LOGS}/theory.log",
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
    resources:
        mem_mb=memory_mb(),
        runtime=10,
    params:
        code=fingerprint("real_series", methods=("dust-fast",)),
    script:
        "../scripts/real_series.py"
