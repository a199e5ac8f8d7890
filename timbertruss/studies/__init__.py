"""Parameter studies: many variants of one model, each sized, checked and assessed."""

from timbertruss.studies.running import StudyResult, study

__all__ = ["StudyResult", "study"]
