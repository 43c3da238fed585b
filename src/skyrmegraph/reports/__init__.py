"""The HTML pages, and the figures that sum up a campaign."""
