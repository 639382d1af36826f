# Two jobs share the drawing: a job for each figure would spend its time on imports.
DRAWN = [(study, *figure[:2]) for study, figures in STUDY_FIGURES.items() for figure in figures]
BATCHES = {"a": DRAWN[::4] + DRAWN[3::4], "b": DRAWN[1::4] + DRAWN[2::4]}

for batch, drawn in BATCHES.items():
    if drawn:

        rule:
            name:
                f"draw_studies_{batch}"
            input:
                **parquet("measurements", "traces", "fits"),
                **csv("longest_series"),
            output:
                pictures(*(name for _, name, _ in drawn)),
            log:
                f"{LOGS}/draw_studies_{batch}.log",
            resources:
                mem_mb=4000,
                runtime=30,
            params:
                figures=json.dumps(drawn),
                entries=json.dumps(ENTRIES),
                code=fingerprint("draw_studies", "figures"),
            script:
                "../scripts/draw_studies.py"


rule draw_examples:
    input:
        **parquet(*EXAMPLES) | csv("false_alarms", "spikes", "delay"),
    output:
        pictures(*EXAMPLES),
    log:
        f"{LOGS}/draw_examples.log",
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        code=fingerprint("draw_examples", "figures"),
    script:
        "../scripts/draw_examples.py"


rule report:
    input:
        **csv("claims", "slopes", "against_dust", "longest_series", "penalty_factors", "accuracy"),
        **csv("rivals", "checks", "failures"),
        **csv("false_alarms", "spikes", "delay", *RECORDINGS),
        **csv("labelled") if LABELLED else {},
        provenance=f"{RESULTS}/provenance.json",
        figures=[f"{FIGURES}/{name}.png" for name in CAPTIONS],
    output:
        f"{RESULTS}/report.html",
    log:
        f"{LOGS}/report.log",
    resources:
        mem_mb=4000,
        runtime=10,
    params:
        captions=list(CAPTIONS.values()),
        code=fingerprint("report", "figures"),
    script:
        "../scripts/report.py"
