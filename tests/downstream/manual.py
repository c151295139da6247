"""The manual's pages, and the code blocks in them."""

import re
import shlex
from dataclasses import dataclass

from harness import SOURCE

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]

# A block that a test cannot run has the first of these comments on the line above it. The second,
# anywhere on a page, stands for all of the page's blocks.
BLOCK = re.compile(r"(?:^<!-- not run: (?P<reason>[^\n]+) -->\n)?"
                   r"^```(?P<language>\w*)\n(?P<text>.*?)^```$", re.M | re.S)
WHOLE_PAGE = re.compile(r"^<!-- no command on this page is run: (.+) -->$", re.M)

OPERATORS = ("|", "&&", "||", ";", "&")


@dataclass
class Block:
    language: str
    text: str
    is_run: bool

    def commands(self):
        """Each command, with the output that a `console` block shows for it."""
        text = self.text.replace("\\\n", "")
        if self.language == "console":
            return re.findall(r"^\$ (.+)\n((?:(?!\$ ).*\n)*)", text, re.M)
        return [(line, "") for line in text.splitlines() if words_of(line)]


def blocks_of(page, *languages):
    text = page.read_text()
    is_exempt = WHOLE_PAGE.search(text)
    return [Block(found["language"], found["text"], not (is_exempt or found["reason"]))
            for found in BLOCK.finditer(text) if found["language"] in languages]


def shell_blocks_of(page):
    return blocks_of(page, "sh", "bash", "shell", "console")


def prose_of(page):
    return BLOCK.sub("", page.read_text())


def words_of(command):
    lexer = shlex.shlex(command, posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    return list(lexer)


def calls_in(command):
    """The words of each program that a command line calls."""
    calls = [[]]
    for word in words_of(command):
        calls.append([]) if word in OPERATORS else calls[-1].append(word)
    return [call for call in calls if call]


def name_of(page):
    return page.name
