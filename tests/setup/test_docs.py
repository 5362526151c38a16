# The manual's links lead somewhere, and the files that it names exist.
# SPDX-License-Identifier: GPL-2.0-or-later

import re

import pytest

from support import TOP, output

PAGES = sorted([*TOP.glob('*.md'), *TOP.glob('docs/*.md')])
pytestmark = pytest.mark.parametrize('page', PAGES, ids=lambda page: page.name)

SOURCE_SUFFIXES = r'\.(c|h|S|py|inc|asm|md|yml)'

# Files that the manual names, and that are QEMU's, Linux's or the reader's.
NOT_OURS = {'tests/qtest/fdc-test.c', 'tests/qtest/superio', 'hw/ide',
            'hw/Kconfig', 'hw/meson.build', 'docs/devel/code-provenance.rst',
            'include/qemu-superio'}


def prose(page):
    return re.sub(r'(?ms)^```.*?^```', '', page.read_text())


def anchors(page):
    """The names that GitHub gives to the headings of PAGE."""
    return {re.sub(r'[^\w -]', '', heading.lower()).replace(' ', '-')
            for heading in re.findall(r'(?m)^#+ (.*)', prose(page))}


def leads_somewhere(page, link):
    name, _, anchor = link.partition('#')
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_links(page):
    links = re.findall(r'\]\((?!https?:)([^)]+)\)', prose(page))
    assert [link for link in links if not leads_somewhere(page, link)] == []


def test_file_names(page):
    """A name can leave out the first directories of its path."""
    files = output('git', '-C', TOP, 'ls-files').splitlines()
    tops = '|'.join({re.escape(file.split('/')[0]) for file in files
                     if '/' in file})
    paths = re.findall(rf'(?<![\w/.-])((?:{tops})/[\w./-]*\w)',
                       page.read_text())
    sources = re.findall(rf'`([\w/-]+{SOURCE_SUFFIXES})`', prose(page))
    names = {*paths, *(name for name, _ in sources)} - NOT_OURS
    assert sorted(name for name in names
                  if not any(f'/{name}/' in f'/{file}/' for file in files)
                  ) == []
