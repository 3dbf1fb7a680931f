"""Pictures for a notebook that was saved without them. Jupyter keeps none of a live slider."""

import os
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

CELL_TIMEOUT_SECONDS = 300
WIDGET = "application/vnd.jupyter.widget-view+json"
ENVIRONMENT = {
    "LOSSMODELS_EDU_SLIDERS": "static",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}


def needs_running(notebook: NotebookNode) -> bool:
    """Whether a cell has not been run, has failed, or shows a live slider."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    outputs = [output for cell in code for output in cell.outputs]
    return any(cell.execution_count is None for cell in code) or any(
        output.output_type == "error" or WIDGET in output.get("data", {}) for output in outputs
    )


def run(notebook: NotebookNode, folder: Path) -> None:
    """Give the notebook new outputs, in memory, with each slider at its starting position."""
    # With no folders to search, Jupyter falls back on this interpreter's own kernel.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook,
        km=kernel,
        timeout=CELL_TIMEOUT_SECONDS,
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )
    try:
        client.execute(cwd=str(folder), env=os.environ | ENVIRONMENT, cleanup_kc=True)
    except CellExecutionError as error:
        raise ValueError(f"a cell failed with {error.ename}: {error.evalue}") from error
    except (CellTimeoutError, DeadKernelError) as error:
        raise ValueError("a cell did not finish") from error
