# The measuring jobs, and what their rules ask about them.

#: By the path of its part, the narrowed study that a measuring job runs.
JOBS = {}
for name, study in ALL_STUDIES.items():
    for job in study.jobs():
        group = study.group_of(job.methods[0])
        place = f"counts/{name}/{group}" if group else f"timings/{name}"
        stems = [f"{RESULTS}/{place}/{shard}" for shard in range(job.shards)]
        identity = [job.identity(), fingerprint("measure", measuring_code)]
        JOBS |= dict.fromkeys(new_parts(stems, identity, job.files, job.rivals), job)


def parts_of(names):
    return [path for path, job in JOBS.items() if job.name in names]


def path_of(wildcards):
    method = wildcards.get("method")
    place = f"counts/{wildcards.study}/{method}" if method else f"timings/{wildcards.study}"
    return f"{RESULTS}/{place}/{wildcards.shard}-{wildcards.key}.parquet"


def study_of(wildcards):
    return JOBS[path_of(wildcards)]


# A job waits for the check through an empty file of its own. Only those of missing parts are the
# check's outputs, as Snakemake would rerun a finished job whose input is made again, or is another.
def go_ahead_for(path):
    return Path(".snakemake", f"{NAME}.checked", short_digest(path))


TO_MEASURE = {path for path in parts_of(REPORTED) if not Path(path).exists()}


def go_ahead(wildcards):
    path = path_of(wildcards)
    file = go_ahead_for(path)
    if path in TO_MEASURE:
        return str(file)
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    return ancient(str(file))


def scoring_in(studies):
    """Of their entries, what bears on scores and on a view."""
    keys = ("scoring", "margin", "races", "contenders")
    return {name: {key: ALL_ENTRIES[name].get(key) for key in keys} for name in studies}


def as_json(studies):
    """With paths, and so for `params` that take `output`."""
    return lambda wildcards, output: json.dumps(
        {
            "studies": {name: ALL_STUDIES[name].to_json() for name in studies},
            "scores": {name: asdict(own) for name, own in SCORES.items()},
        }
    )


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
