"""Logarithms, ranks, the moves between rows, and columns freed of the noise that they share."""

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models.model import TINY, BadEntry
from dustbench.models.noise import LAST_BITS, noise_level, pair_weights, sampled_rows

LOG, RANK, WHITEN, DIFFERENCE = "log", "rank", "whiten", "difference"
LOG_DIFFERENCE = "log-difference"
MAX_WHITENED = 1000  # columns
_LEAST_SHARE = 1e-12
_JUMP = 7.0  # a move of so many sigmas is a change or a spike, and no noise


def logarithms(seen: Observations) -> Observations:
    if (is_bad := seen.y <= 0).any():
        if seen.weights is not None:
            is_bad &= seen.weights > 0
        row, *column = np.argwhere(is_bad)[0].tolist()
        raise BadEntry(
            "y",
            (int(seen.positions()[row]), *column),
            f"is {seen.y[(row, *column)]:g}, which has no logarithm. "
            'Try transform="rank", or for counts model="poisson".',
        )
    return seen._replace(y=read_only(np.log(seen.y, dtype=float)))


def ranks(seen: Observations) -> Observations:
    """Within each column, from 0 to 1. Equal values share their mean rank."""
    ranked = np.full(seen.y.shape, 0.5).reshape(len(seen.y), -1)
    for j, (visible, column) in enumerate(seen.columns()):
        _, places, counts = np.unique(column.y, return_inverse=True, return_counts=True)
        ranked[visible, j] = ((np.cumsum(counts) - counts / 2) / len(visible))[places]
    return seen._replace(y=read_only(ranked.reshape(seen.y.shape)))


def differences(seen: Observations) -> Observations:
    """Each row's move from the one before. Across k rows it is their mean move, of weight k."""
    if seen.length < 2:
        raise ValueError('transform="difference" needs two rows. Leave it out.')
    if seen.weights is None and np.ptp(seen.positions()) < len(seen.y):
        return seen.at(np.arange(1, len(seen.y)))._replace(y=_moves(seen.y))
    moves, weights = np.zeros((2, len(seen.y), seen.y.size // len(seen.y)))
    for j, (visible, column) in enumerate(seen.columns()):
        gaps = np.diff(column.positions())
        moves[visible[1:], j] = _moves(column.y) / gaps
        weights[visible[1:], j] = gaps * pair_weights(column.weighed()[1])
    moved = seen._replace(y=moves.reshape(seen.y.shape), weights=weights.reshape(seen.y.shape))
    return moved.skipping(weights.reshape(seen.y.shape) == 0)


def _moves(y: Array) -> Array:
    """Those of an exact line are made equal, or its last bits would pass for noise."""
    moves = np.diff(np.asarray(y, float), axis=0)
    is_even = np.ptp(moves, axis=0) <= 4 * LAST_BITS * np.abs(y, dtype=float).max(axis=0)
    return read_only(np.where(is_even, moves[0], moves))


def with_leaps_as_changes(moves: Observations, edges: Array, longest: int) -> list[int]:
    """The segments' ends in the series. One or two huge moves make one change, where they begin."""
    assert moves.rows is not None
    sizes = np.abs(moves.y - np.median(moves.y, axis=0)).reshape(len(moves.y), -1)
    sizes = np.max(
        sizes / np.maximum(np.median(sizes, axis=0), _LEAST_SHARE * sizes.max(axis=0) + TINY),
        axis=1,
    )
    firsts, lasts = sizes[edges[:-1]], sizes[edges[1:] - 1]
    is_leap = (np.diff(edges) <= longest) & (np.maximum(firsts, lasts) > _JUMP)
    starts = edges[:-1] + is_leap * (lasts > 2 * firsts)
    is_change = np.append(is_leap[0], ~is_leap[:-1])
    return moves.rows[np.append(starts[is_change], edges[-1])].tolist()


def whitened(seen: Observations) -> Observations:
    """Mixed so that their noises are uncorrelated, while each stays nearest to its own column.

    The mix needs whole rows, so a row counts as much as its lightest value.
    """
    weights = None if seen.weights is None else seen.weights.min(axis=1)
    whole = np.arange(len(seen.y)) if weights is None else np.flatnonzero(weights)
    if len(whole) < 3:
        raise ValueError('transform="whiten" needs three rows with no value hidden. Leave it out.')
    rows = whole[sampled_rows(len(whole)).ravel()]
    sample, own = seen.y[rows], None if weights is None else weights[rows]
    sigmas = np.array([noise_level(column, own) for column in sample.T])
    moves = np.diff(sample, axis=0) / sigmas
    if own is not None:
        moves *= np.sqrt(pair_weights(own))[:, None]
    mixed = (seen.y - sample[0]) @ (
        _inverse_root(correlations(moves), len(moves)) / sigmas[:, None]
    )
    if weights is not None:
        seen = seen._replace(weights=np.repeat(weights[:, None], len(sigmas), axis=1))
    return seen._replace(y=read_only(mixed))


def correlations(moves: Array) -> Array:
    """Between the columns' moves from row to row, in sigmas. Changes barely touch those."""
    is_noise = np.abs(moves).max(axis=1) < _JUMP
    moves = moves[is_noise] if is_noise.mean() > 0.5 else np.clip(moves, -_JUMP, _JUMP)
    moves = moves - moves.mean(axis=0)
    norms = np.linalg.norm(moves, axis=0)
    units = moves / np.where(norms > 0, norms, 1)
    matrix = units.T @ units
    np.fill_diagonal(matrix, 1.0)
    return matrix


def _inverse_root(matrix: Array, rows: int) -> Array:
    """Shrunk as if by one independent row for each column, since small eigenvalues are unsure."""
    values, vectors = np.linalg.eigh(matrix)
    shrunk = (rows * np.maximum(values, 0) + len(matrix)) / (rows + len(matrix))
    return vectors / np.sqrt(shrunk) @ vectors.T


#: What may come after the cycle is taken off. Logarithms come before.
LAST_STEPS = {RANK: ranks, WHITEN: whitened, DIFFERENCE: differences, LOG_DIFFERENCE: differences}
TRANSFORMS = (LOG, *LAST_STEPS)
OF_LOGARITHMS, OF_MOVES = (LOG, LOG_DIFFERENCE), (DIFFERENCE, LOG_DIFFERENCE)
