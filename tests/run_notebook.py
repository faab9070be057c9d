"""Execute a notebook and write the result: ``python tests/run_notebook.py NOTEBOOK RESULT``."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def main(source, target):
    notebook = nbformat.read(source, as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": source.parent}}).execute()
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    if warnings := [output.text for output in outputs if output.get("name") == "stderr"]:
        sys.exit("the notebook printed warnings:\n" + "".join(warnings))
    kinds = {kind for output in outputs for kind in output.get("data", ())}
    if missing := {"image/png", "text/html", "text/latex"} - kinds:
        sys.exit(f"the notebook shows no {', '.join(sorted(missing))}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
