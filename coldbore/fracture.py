"""Fracture models that need no solve: lengths in mm, stress in MPa, K in MPa√m, growth in m/cycle."""

from coldbore._inputs.growth_constants import GrowthConstants, growth_constants
from coldbore._pipeline.front_k import front_k
from postprocess.errors import RangeWarning
from postprocess.fracture.crack import Crack
from postprocess.fracture.cracks import BoreCrack, CentreCrack, CornerCrack, SurfaceCrack, ThroughCrack
from postprocess.fracture.growth import grow
from postprocess.fracture.history import Growth
from postprocess.fracture.intensity import (
    bore_crack_k,
    centre_crack_k,
    corner_crack_k,
    surface_crack_k,
    through_crack_k,
)
from postprocess.fracture.law import Law
from postprocess.fracture.laws import Closure, Forman, FormanMettu, Paris, Walker
from postprocess.fracture.rate_table import RateTable
from postprocess.fracture.reduction import GrowthRates, fit_growth_law, reduce_test
from postprocess.fracture.retardation import Wheeler, Willenborg
from postprocess.fracture.scatter import LifeDistribution, RandomParis, random_lives
from postprocess.fracture.stress_map import StressMap

__all__ = [
    "BoreCrack",
    "CentreCrack",
    "Closure",
    "CornerCrack",
    "Crack",
    "Forman",
    "FormanMettu",
    "Growth",
    "GrowthConstants",
    "GrowthRates",
    "Law",
    "LifeDistribution",
    "Paris",
    "RandomParis",
    "RangeWarning",
    "RateTable",
    "StressMap",
    "SurfaceCrack",
    "ThroughCrack",
    "Walker",
    "Wheeler",
    "Willenborg",
    "bore_crack_k",
    "centre_crack_k",
    "corner_crack_k",
    "fit_growth_law",
    "front_k",
    "grow",
    "growth_constants",
    "random_lives",
    "reduce_test",
    "surface_crack_k",
    "through_crack_k",
]
