#!/usr/bin/python3
"""Prints docs/nurse.md to docs/nurse.pdf with Chromium. Run it after each change to that page."""

import hashlib
import html
import re
import tempfile
from pathlib import Path

from harness import SOURCE, run

PAGE = SOURCE / "docs/nurse.md"
PDF = PAGE.with_suffix(".pdf")

STYLE = """
@page { size: A4; margin: 10mm 12mm }
body { font: 9.5pt/1.2 "DejaVu Sans", sans-serif; margin: 0 }
h1 { font-size: 15pt; margin: 0 }
h2 { font-size: 11pt; margin: 2.2mm 0 0.8mm }
p, ul { margin: 0.8mm 0 }
ul { padding-left: 5mm }
table { border-collapse: collapse; width: 100% }
td, th { border: 0.2mm solid #888; padding: 0.5mm 1.5mm; text-align: left; vertical-align: top }
th { background: #e8e8e8 }
"""
COLOURS = {"Red !!!": "#d9202c; color: white", "Yellow !!": "#ffc733", "Light blue !": "#6fdcf0"}


def inline(text):
    return re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", html.escape(text))


def row(line, tag):
    def cell(text):
        colour = COLOURS.get(text.strip("* "))
        return (f'<{tag} style="background: {colour}">' if colour else f"<{tag}>") + inline(text)

    return "<tr>" + "".join(map(cell, line.split("|")[1:-1]))


def paragraph(text):
    """Only the Markdown that this page uses."""
    lines = text.splitlines()
    if heading := re.match(r"(#+) (.*)", text):
        return f"<h{len(heading[1])}>{inline(heading[2])}</h{len(heading[1])}>"
    if text.startswith("|"):
        return f"<table>{row(lines[0], 'th')}{''.join(row(it, 'td') for it in lines[2:])}</table>"
    if text.startswith("- "):
        return f"<ul>{''.join('<li>' + inline(it) for it in re.split(r'(?m)^- ', text)[1:])}</ul>"
    return f"<p>{inline(text)}</p>"


def stamp():
    """A comment at the end of the PDF, which says what it was made from."""
    return f"% nurse.md {hashlib.sha256(PAGE.read_bytes()).hexdigest()}\n".encode()


def printed(folder):
    body = "".join(map(paragraph, PAGE.read_text().split("\n\n")))
    (folder / "nurse.html").write_text(
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>The nurse station</title>'
        f"<style>{STYLE}</style>{body}")
    run("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--no-pdf-header-footer",
        "--disable-background-networking", f"--user-data-dir={folder}/profile",
        f"--print-to-pdf={folder}/nurse.pdf", (folder / "nurse.html").as_uri())
    return (folder / "nurse.pdf").read_bytes() + b"\n" + stamp()


def count_pages(pdf):
    return len(re.findall(rb"/Type /Page\b", pdf))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        PDF.write_bytes(printed(Path(scratch)))
