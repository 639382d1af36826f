rule regress:
    input:
        **parquet("measurements", "traces") | csv("checks"),
    output:
        **csv("slopes", "levels", "against_dust", "longest_series", "accuracy", "failures"),
        **csv("rivals", "fastest", "excess_cost"),
        **parquet("fits", "deviations"),
    log:
        f"{LOGS}/regress.log",
    conda:
        own_environment
    resources:
        mem_mb=8000,
        runtime=60,
    params:
        entries=literal(json.dumps(ENTRIES)),
        models=json.dumps(
            {
                name: own.model
                for study in STUDIES.values()
                for name, own in study.simulations.items()
                if not VIEW_OF[study.name]
            }
        ),
        rivals=literal(
            json.dumps(
                {
                    name: asdict(replace(rival, source="", files=[]))
                    for name, rival in RIVALS.items()
                }
            )
        ),
        unused=json.dumps(UNUSED_RIVALS),
        code=fingerprint("regress"),
    script:
        script_of("regress")


# A run is for sharing, and where the labelled series lie is no part of it.
AS_RECORDED = SETTINGS | {"figures": LOOK, "labelled": settings.portable(SETTINGS)["labelled"]}
AS_RECORDED["scoring"] = {name: own["scoring"] for name, own in ENTRIES.items() if "scoring" in own}
del AS_RECORDED[settings.ASKED]


rule provenance:
    input:
        **parquet("measurements"),
    output:
        f"{RESULTS}/provenance.json",
    log:
        f"{LOGS}/provenance.log",
    conda:
        own_environment
    resources:
        mem_mb=4000,
        runtime=10,
    params:
        portable=literal(json.dumps([settings.portable(SETTINGS), AS_RECORDED["scoring"]])),
        settings=lambda wildcards, output: json.dumps(AS_RECORDED),
        # It also names the libraries that fit and draw.
        code=fingerprint("provenance"),
    script:
        script_of("provenance")


rule judge:
    input:
        f"{RESULTS}/provenance.json",  # it has the format version of claims.csv
        **csv("slopes", "longest_series", "penalty_readings", "rivals"),
        **parquet("measurements", "traces"),
        **parquet("duality_gap", "worst_case_series", "visible_functions"),
    output:
        **csv("claims"),
    log:
        f"{LOGS}/judge.log",
    conda:
        own_environment
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        claims=literal(json.dumps(SETTINGS["claims"])),
        tolerance=SETTINGS["tolerance"],
        code=fingerprint("judge"),
    script:
        script_of("judge")
