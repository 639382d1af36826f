# The measuring jobs, and what their rules ask about them.

#: By the path of its part, the narrowed study that a measuring job runs.
JOBS = {}
for name, study in STUDIES.items():
    for job in study.jobs():
        is_timed = study.metric == "seconds"
        place = f"timings/{name}" if is_timed else f"counts/{name}/{job.methods[0]}"
        stems = [f"{RESULTS}/{place}/{shard}" for shard in range(job.shards)]
        own_code = code("measure", methods=tuple(job.methods), under_a_plugin=bool(job.files))
        own_code = own_code._replace(files=[*own_code.files, *job.files])
        JOBS |= dict.fromkeys(new_parts(stems, job.identity(), own_code, job.rivals), job)


def study_of(wildcards):
    method = wildcards.get("method")
    place = f"counts/{wildcards.study}/{method}" if method else f"timings/{wildcards.study}"
    return JOBS[f"{RESULTS}/{place}/{wildcards.shard}-{wildcards.key}.parquet"]


def place_in_line(wildcards):
    """Spreads each study's processes over all the time that timing takes."""
    return 1000 - round(1000 * (int(wildcards.shard) + 0.5) / study_of(wildcards).shards)


def longest_first(wildcards):
    """So that no core waits for one long count at the end. All timings go before."""
    return int(study_of(wildcards).longest >= 1e6)


def measuring_memory(wildcards):
    return memory_of(study_of(wildcards))


def measuring_minutes(wildcards):
    """Only the paper's random point at n = 1e8 has so large a budget. It takes half a day."""
    return 2880 if max(study_of(wildcards).budgets.values()) > 1e12 else 720


def what_is_recorded(wildcards):
    """A file counts by its bytes, as its date and place say nothing of them."""
    entry = RECORDINGS[wildcards.recording]
    return json.dumps(entry | ({"file": contents([entry["file"]])} if "file" in entry else {}))


for name, entry in SETTINGS["recordings"].items():
    if not Path(entry["file"]).is_file():
        raise WorkflowError(f"Config, recordings.{name}: {entry['file']} is not a file.")


def scored_rivals(method):
    return {method: RIVALS[method]} if method in RIVALS else {}


def score_parts():
    data = contents(LABELLED_FILES)
    for method in contenders(SETTINGS, RIVALS):
        own_code = code("score", methods=(solver_of(method),))
        yield from new_parts(
            [f"{RESULTS}/scores/{method}/0"], data, own_code, scored_rivals(method)
        )
