import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parsePage } from "../../src/docs/markdown/parse.js";
import { detectSites } from "../../src/docs/sites/index.js";
import { listFiles } from "../../src/repos/files.js";
import { tempTree } from "../support/files.js";
import { expectMarked } from "./support.js";

const rst = (title, body = "Text.\n") => `${title}\n${"=".repeat(title.length)}\n\n${body}`;

describe("Sphinx", () => {
  test("roles, labels, toctrees, files and includes", () =>
    expectMarked({
      "docs/conf.py": 'project = "Kettle"\n# intersphinx_mapping = {"a": 1}\nexclude_patterns = [\n  "drafts",\n]\n',
      "docs/index.rst": rst(
        "Kettle",
        `:doc:\`guide/care\` :doc:\`Care
</guide/care>\` :ref:\`LimeScale\` :ref:\`genindex\` :ref:\`from-docstring\` :ref:\`news\` :numref:\`lid\`
\`Kettle\`_, home_, \`Care <guide/care.html#descaling>\`_, \`\`:doc:\`shown\`\`\` and :doc:\`!plain\`.
:doc:\`guide/care.rst\` ⟵ broken-link
:doc:\`drafts/lid\` ⟵ broken-link
:ref:\`Scale <limescales>\` ⟵ broken-anchor
:ref:\`in-code\` ⟵ broken-anchor
:download:\`gone.zip\` ⟵ broken-link
\`Nowhere\`_ ⟵ broken-link
\`Care <guide/care.html#gone>\`_ ⟵ broken-anchor

.. _home: https://example.com/

.. :doc:\`a comment\`

Like this::

   .. _in-code:
   .. include:: shown.rst

.. note:: See :doc:\`gone\`. ⟵ broken-link

.. figure:: lid.*
   :name: lid

.. image:: gone.png ⟵ broken-link

.. include:: ../NEWS.rst

.. include:: <isonum.txt>

.. include:: gone.inc ⟵ broken-link

.. literalinclude:: ../kettle.py
   :start-after: # boil

.. literalinclude:: ../kettle.py ⟵ broken-link
   :start-after: # pour

.. code-block:: json

   { "a": 1 "b": 2 } ⟵ invalid-sample

.. toctree::
   :glob:

   self
   Home <https://example.com>
   guide/*
   parts.rst
   gone ⟵ broken-nav
   none/* ⟵ broken-nav
`,
      ),
      "docs/guide/care.rst": rst("Care", ".. _limescale:\n\nDescaling\n---------\n\nSee :doc:`../parts`.\n"),
      "docs/parts.rst": rst("Parts"),
      "docs/stray.rst": "Stray ⟵ orphan-page\n=====\n\nText.\n",
      "docs/meant.rst": `:orphan:\n\n${rst("Meant")}`,
      "docs/drafts/lid.rst": rst("Lid"),
      "docs/lid.svg": "",
      "NEWS.rst": ".. _news:\n\nSee :doc:`parts`.\nAnd :doc:`lost`. ⟵ broken-link\n",
      "kettle.py": '"""\n.. _from-docstring:\n"""\n# boil\n',
    }));

  test("what another project or the build may supply is not checked", () =>
    expectMarked({
      "doc/conf.py": `extensions = ["sphinx.ext.autosummary", "sphinx.ext.autosectionlabel"]
autosectionlabel_prefix_document = True
intersphinx_mapping = {"python": ("https://example.com", None)}
source_suffix = ".txt"\n`,
      "doc/index.txt": rst(
        "Kettle",
        ":ref:`index:kettle`\n:ref:`tut-scopes` ⟵ not-checked\n:doc:`python:about` ⟵ not-checked\n:doc:`generated/kettle.boil` ⟵ not-checked\n:doc:`gone` ⟵ broken-link\n",
      ),
    }));

  test("MyST", () =>
    expectMarked({
      "docs/conf.py": 'extensions = ["myst_parser"]\nmyst_heading_anchors = 2\n',
      "docs/index.md": `# Kettle

[a](care.md#wash--dry) [b](care) [c](#lime/scale) [d](lime/scale) <project:parts.rst> {doc}\`care\` {ref}\`x <rst-label>\` \`\`{doc}\`shown\` \`\`
[e](care.md#deep) ⟵ broken-anchor
[f](#nowhere) ⟵ broken-anchor
[g](gone.md) ⟵ broken-link
{doc}\`gone\` ⟵ broken-link

% {doc}\`a comment\`

::::{note}
:class: wide

[h](lost.md) ⟵ broken-link

\`\`\`{image} gone.png ⟵ broken-link
\`\`\`
::::

\`\`\`\`md
\`\`\`{include} shown.md
\`\`\`
\`\`\`\`

\`\`\`{include} gone.md ⟵ broken-link
\`\`\`

\`\`\`{eval-rst}
:ref:\`gone\` ⟵ broken-anchor
\`\`\`

\`\`\`{toctree}
---
maxdepth: 1
---
care
parts
gone ⟵ broken-nav
\`\`\`
`,
      "docs/care.md": "# Care\n\n(lime/scale)=\n## Wash & dry\n\n### Deep\n\nText.\n",
      "docs/parts.rst": `.. _rst-label:\n\n${rst("Parts")}`,
    }));

  test("captions and parent pages group the navigation", () => {
    const root = tempTree({
      "conf.py": 'project = "K"\n',
      "index.rst": rst("K", ".. toctree::\n   :caption: Guides\n\n   care\n"),
      "care.rst": rst("Care", ".. toctree::\n\n   lid\n"),
      "lid.rst": rst("Lid"),
    });
    expect(detectSites(root, listFiles(root))[0].groups).toEqual([
      { labels: ["Guides"], pages: ["care.rst"] },
      { labels: ["Guides", "Care"], pages: ["lid.rst"] },
    ]);
  });
});

test("Antora", () =>
  expectMarked({
    "antora-playbook.yml":
      "content:\n  sources:\n    - url: .\nasciidoc:\n  attributes:\n    idprefix: ''\n    idseparator: '-'\n",
    "docs/antora.yml": "name: kettle\nnav:\n  - modules/ROOT/nav.adoc\n",
    "docs/modules/ROOT/nav.adoc": "* xref:index.adoc[]\n** xref:gone.adoc[] ⟵ broken-nav\n",
    "docs/modules/ROOT/pages/index.adoc": `= Kettle

xref:care:wash.adoc#wash-dry[] xref:kettle:care:old.adoc[] xref:attachment$a.zip[] <<lid>> <<The spout,spout>> <<from-partial>>
xref:care:wash.adoc#_wash_dry[] ⟵ broken-anchor
xref:wash.adoc[] ⟵ broken-link
xref:nowhere:wash.adoc[] ⟵ broken-link
xref:other::index.adoc[] ⟵ not-checked
xref:2.0@index.adoc[] ⟵ not-checked
xref:{page}.adoc[] ⟵ not-checked
<<gone>> ⟵ broken-anchor
\\xref:shown.adoc[] +xref:shown.adoc[]+

// xref:comment.adoc[]

[#lid]
== The spout

image::lid.png[]
image::gone.png[] ⟵ broken-link

include::partial$note.adoc[]

[source,sh]
----
xref:shown.adoc[]
include::care:example$boil.sh[tag=on]
include::care:example$boil.sh[tag=off] ⟵ broken-link
include::example$gone.sh[] ⟵ broken-link
----
`,
    "docs/modules/ROOT/partials/note.adoc": "[[from-partial]]Mind the <<lid>>.\n",
    "docs/modules/ROOT/images/lid.png": "",
    "docs/modules/ROOT/attachments/a.zip": "",
    "docs/modules/care/examples/boil.sh": "# tag::on[]\nboil\n# end::on[]\n",
    "docs/modules/care/pages/wash.adoc": "= Wash\n:page-aliases: old.adoc\n\n== Wash & dry\n\nText.\n",
    "docs/modules/care/pages/stray.adoc": "= Stray ⟵ orphan-page\n\nText.\n",
  }));

test("a README in reStructuredText or AsciiDoc is read as GitHub shows it", () =>
  expectMarked({
    "README.rst": rst(
      "Kettle",
      "`a <lid/README.adoc>`_\n`b <gone.rst>`_ ⟵ broken-link\n\nTODO: write. ⟵ placeholder\n",
    ),
    "lid/README.adoc":
      "= Lid\n\n<<_the_hinge>> <<the-hinge>> link:../README.rst[]\nlink:gone.adoc[] ⟵ broken-link\n\n== The hinge\n\nText.\n",
  }));

test("no text makes a reader fail, or puts a link on a line that the page lacks", () => {
  const piece = fc.constantFrom(
    ...[
      "\n",
      "\n\n",
      "   ",
      "`",
      "``",
      "_",
      "::",
      ".. ",
      ".. note::",
      ".. _a:",
      "====",
      "----",
      "| ",
      "+--+",
      ":doc:`a`",
      "* ",
    ],
    ...[
      "```",
      ":::",
      "{note}",
      "{eval-rst}",
      "{toctree}",
      "---",
      "<<",
      ">>",
      "xref:a[",
      "]",
      "[[",
      "ifdef::a[]",
      "{% raw %}",
      "a",
    ],
  );
  fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 40 }),
      fc.constantFrom("rst", "asciidoc", "myst", "jekyll"),
      (pieces, syntax) => {
        const text = pieces.join("");
        for (const { line } of parsePage("a", text, syntax).links)
          expect(line).toBeLessThanOrEqual(text.split("\n").length);
      },
    ),
    { numRuns: 1000 },
  );
});
