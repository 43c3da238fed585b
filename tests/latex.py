"""Typesetting our tables in a plain article."""

import os
import re
import shutil
import subprocess

import pytest


def typeset(tables, folder):
    """The text of an article that has only these tables."""
    body = "\n".join(rf"\input{{{path}}}" for path in tables)
    return compiled(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}", folder)


def compiled(page, folder):
    """The text of a document, in which nothing may stick out of its page."""
    if not ((shutil.which("pdflatex") and shutil.which("pdftotext")) or os.environ.get("CI")):
        pytest.skip("needs pdflatex and pdftotext on the path")
    (folder / "article.tex").write_text(page)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "article"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert not re.findall(r"Overfull.*", run.stdout)
    return subprocess.check_output(["pdftotext", "article.pdf", "-"], cwd=folder, text=True)
