"""Foreseeing the next context, and the context half an hour ahead."""

from wearmap.prediction.predictor import (
    HORIZON_S,
    Forecast,
    Outlook,
    Predictor,
    learn_predictor,
    outlook_of,
)
from wearmap.prediction.scoring import (
    Accuracies,
    PredictionScores,
    is_testable,
    last_day_start_s,
    score_last_day,
    score_predictor,
)

__all__ = [
    "HORIZON_S",
    "Accuracies",
    "Forecast",
    "Outlook",
    "PredictionScores",
    "Predictor",
    "is_testable",
    "last_day_start_s",
    "learn_predictor",
    "outlook_of",
    "score_last_day",
    "score_predictor",
]
