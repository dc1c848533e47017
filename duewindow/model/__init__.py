"""The one set of types for instances, requests and results, and their validation."""

from duewindow.model.calendar.shifts import Shift
from duewindow.model.faults import Fault, InvalidInput, TooLarge
from duewindow.model.instance import Instance
from duewindow.model.integers.scaled import Scaled
from duewindow.model.limits import Limits
from duewindow.model.parsing import parse_evaluation, parse_instance, parse_request, parse_revision
from duewindow.model.plant.campaign import Campaign, CampaignLimit
from duewindow.model.plant.changeovers import Changeover
from duewindow.model.plant.job import Job, Placement
from duewindow.model.plant.line import Downtime, Line, Machine
from duewindow.model.plant.setup_rules import SetupRule
from duewindow.model.question import PlanQuestion
from duewindow.model.request import EvaluationRequest, Formulation, Options, Request
from duewindow.model.result import (
    Answer,
    Changes,
    Evaluation,
    Result,
    Row,
    SolverReport,
    StopReason,
    Violation,
)
from duewindow.model.revision import Revision
from duewindow.model.values.kinds import Kind, kinds_of

__all__ = [
    "Answer",
    "Campaign",
    "CampaignLimit",
    "Changeover",
    "Changes",
    "Downtime",
    "Evaluation",
    "EvaluationRequest",
    "Fault",
    "Formulation",
    "Instance",
    "InvalidInput",
    "Job",
    "Kind",
    "Limits",
    "Line",
    "Machine",
    "Options",
    "Placement",
    "PlanQuestion",
    "Request",
    "Result",
    "Revision",
    "Row",
    "Scaled",
    "SetupRule",
    "Shift",
    "SolverReport",
    "StopReason",
    "TooLarge",
    "Violation",
    "kinds_of",
    "parse_evaluation",
    "parse_instance",
    "parse_request",
    "parse_revision",
]
