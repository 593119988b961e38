"""Reads the shell sessions that the manual shows, and compares them with what is printed.

In a `console` block, a line that begins with `$ ` is a command. It must exit with 0, or as a
comment `# exits with N` says. The lines after it, if there are any, are all of its standard output,
where `...` stands for any text within a line, and a line of `...` alone for any number of lines. A
block after `<!-- saved as NAME -->` is a file that later commands need.
"""

import re
import shlex
from typing import NamedTuple


class Command(NamedTuple):
    words: list
    status: int
    shown: list


class File(NamedTuple):
    name: str
    text: str


def read_command(text):
    line, *shown = re.sub(r"\\\n", " ", text).rstrip("\n").split("\n")
    status = re.search(r"#.*\bexits with (\d+)", line)
    return Command(shlex.split(line, comments=True), int(status[1]) if status else 0, shown)


def steps(page):
    """The commands and files of a page, in order."""
    block = r"^(?:<!-- saved as (\S+) -->\n)?```(\w*)\n(.*?)^```"
    for name, language, text in re.findall(block, page, re.MULTILINE | re.DOTALL):
        if name:
            yield File(name, text)
        elif language == "console":
            before, *commands = re.split(r"^\$ ", text, flags=re.MULTILINE)
            assert before == "", "a console block begins with a command"
            yield from map(read_command, commands)


def agrees(shown, printed):
    def pattern(line):
        if line == "...":
            return r"(?:.*\n)*"
        return ".*".join(map(re.escape, line.split("..."))) + r"\n"

    lines = "".join(line.rstrip() + "\n" for line in printed.rstrip().split("\n"))
    return not shown or re.fullmatch("".join(map(pattern, shown)), lines) is not None
