"""Goodness of fit: chi-square and distance tests, their bootstrap, and the verdict."""

from .nested import NestedTest, nested_tests
from .results import GoodnessOfFit, TestResult
from .verdict import goodness_of_fit

__all__ = ["GoodnessOfFit", "NestedTest", "TestResult", "goodness_of_fit", "nested_tests"]
