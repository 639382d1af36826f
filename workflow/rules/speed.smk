rule speed:
    """The speed benchmark, a target of its own. It claims every core, so that it runs alone."""
    output:
        **csv("speed"),
    log:
        f"{LOGS}/speed.log",
    threads: workflow.cores
    resources:
        mem_mb=6000,
        runtime=60,
    params:
        size=SETTINGS["speed"],
        simulations=json.dumps(SETTINGS["simulations"]),
        code=fingerprint("study.speed", methods=("dust", "fpop", "dust-fast")),
    script:
        "../scripts/speed.py"
