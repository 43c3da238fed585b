"""Snakemake finds `--logger skyrmegraph` by the name of this package."""

from skyrmegraph.campaign.console import LogHandler

__all__ = ["LogHandler"]
