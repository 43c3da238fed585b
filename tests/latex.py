"""Typesetting our tables in a plain article."""

import os
import re
import shutil
import subprocess

import pytest


def typeset(tables, folder):
    """The text of the article, in which no table may stick out of its page."""
    if not ((shutil.which("pdflatex") and shutil.which("pdftotext")) or os.environ.get("CI")):
        pytest.skip("needs pdflatex and pdftotext on the path")
    body = "\n".join(rf"\input{{{path}}}" for path in tables)
    page = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (folder / "article.tex").write_text(page)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "article"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert not re.findall(r"Overfull.*", run.stdout)
    return subprocess.check_output(["pdftotext", "article.pdf", "-"], cwd=folder, text=True)
