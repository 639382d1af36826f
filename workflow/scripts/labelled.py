from pathlib import Path

import pandas as pd

from dustbench.figures import detection
from dustbench.figures.style import save
from dustbench.study import job, tables
from dustbench.study.detection.contenders import baselines
from dustbench.study.detection.labelled import read_labelled, read_published
from dustbench.study.detection.summary import summarise

job.start(snakemake)
folder = Path(snakemake.params.folder)
collection = read_labelled(folder)
parts = [tables.read(path) for path in snakemake.input.parts]
parts.append(baselines(collection, read_published(folder)))
scores = pd.concat([part for part in parts if len(part)], ignore_index=True)
summary = summarise(scores)
tables.write(scores, snakemake.output.labelled_scores)
tables.write(summary, snakemake.output.labelled)
titles = snakemake.params.titles
save(detection.labelled(summary), *snakemake.output.scores, with_title=titles)
save(detection.gallery(collection, scores), *snakemake.output.gallery, with_title=titles)
