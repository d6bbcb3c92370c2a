"""The views of the Compare page, in order."""

from mmsdesk.gui.compare import (
    causes,
    clusters,
    composition,
    correlations,
    differentials,
    factors,
    families,
    indicators,
    profiles,
    ranking,
    summary,
    trends,
)

# The ordinary questions always have a tab. The others are in a menu, until one is chosen.
_MAIN = profiles, trends, ranking
_MORE = summary, families, differentials, causes, composition, indicators, correlations, factors, clusters
VIEWS = {module.VIEW.name: module.VIEW for module in (*_MAIN, *_MORE)}
MAIN_VIEWS = len(_MAIN)
