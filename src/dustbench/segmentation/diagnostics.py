"""Signs in a result that the model or the penalty doesn't suit the data."""

from collections.abc import Iterator

import numpy as np

from dustbench.kernels.compilation import Array
from dustbench.models import MODELS
from dustbench.models.defaults import sampled_runs
from dustbench.segmentation.fit import Fit

_FEWEST_POINTS = 30
_SPREAD_ADVICE = {
    "poisson": "Try --model negbin with --successes, or a larger --penalty.",
    "gauss": "Check --sigma, or raise --penalty.",
}


def doubts(fit: Fit) -> Iterator[str]:
    y, segments = fit.seen.y, len(fit.breakpoints)
    if segments >= 6 and len(y) / segments < max(10, 2 * fit.min_size):
        yield (
            f"There is a change every {len(y) / segments:.1f} points on average. The penalty may "
            "be too small, or the model wrong: try a larger --penalty."
        )
    if len(y) < _FEWEST_POINTS or MODELS[fit.model].n_parameters > 1:
        return
    if y.ndim == 1 and segments > 10 and abs(np.sign(np.diff(fit.levels)).mean()) > 0.9:
        yield "The changes nearly all go one way, as on a trend. Try --model regression."
    rows = sampled_runs(np.arange(len(y), dtype=np.int32)).astype(int)
    original = rows if fit.seen.rows is None else fit.seen.rows[rows]
    levels = fit.levels[np.searchsorted(fit.breakpoints, original, side="right")]
    values, levels = (array.reshape(*rows.shape, -1) for array in (y[rows], levels))
    for j, name in enumerate(fit.column_names()):
        options = {key: np.ravel(value)[j] for key, value in fit.options.items()}
        for doubt in _column_doubts(fit.model, values[..., j], levels[..., j], options):
            yield doubt if y.ndim == 1 else f"Column {name!r}: {doubt}"


def _column_doubts(model: str, y: Array, levels: Array, options: dict) -> Iterator[str]:
    if model == "variance":
        if abs(y.mean()) > y.std() / 2:
            yield "The values are not centred on 0. Subtract their mean, or try --model meanvar."
        return
    # Differences of neighbours show the noise, however many changes were fitted to it.
    family = MODELS[model].family(y, **options)
    pair_means = family.statistic((y[:, 1:] + y[:, :-1]) / 2)
    expected = np.mean(family.variance(np.mean(pair_means) if model == "gauss" else pair_means))
    squares = np.diff(family.statistic(y)) ** 2 / 2
    jumps = np.sort(squares, axis=None)[: -squares.size // 50]  # without the changes themselves
    if expected > 0 and (ratio := jumps.mean() / expected) > 2:
        advice = _SPREAD_ADVICE.get(model, "Try a larger --penalty.")
        yield (
            f"The values are far more spread than model {model!r} allows (overdispersed: over "
            f"{ratio:.1f} times its variance), which gives false changes. {advice}"
        )
    residuals = y - levels
    correlation = max(0.3, 3 / np.sqrt(residuals.size))  # well past what chance gives
    if np.mean(residuals[:, 1:] * residuals[:, :-1]) > correlation * np.mean(residuals**2):
        yield (
            "Neighbouring residuals are strongly correlated, as with slow noise, which gives "
            "false changes. Raise --penalty."
        )
