"""Logarithms, ranks, and columns freed of the noise that they share."""

import numpy as np

from dustbench.adjust.observations import Observations
from dustbench.kernels.arrays import read_only
from dustbench.kernels.compilation import Array
from dustbench.models.model import BadEntry
from dustbench.models.noise import noise_level, pair_weights, sampled_rows

LOG, RANK, WHITEN = "log", "rank", "whiten"
MAX_WHITENED = 1000  # columns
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
