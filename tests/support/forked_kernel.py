"""Start each kernel as a fork of one process that has only imported the libraries.

A notebook still has a process of its own. The imports take longer than most chapters do.
"""

import gc
import multiprocessing
import os
import sys
import time
from unittest import mock

AVAILABLE = sys.platform == "linux"  # elsewhere, forking with these libraries loaded is not safe
LIBRARIES = [
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "ipywidgets",
    "matplotlib.pyplot",
    "matplotlib.backends.backend_agg",
    "sympy",
    "sympy.tensor.tensor",
]


def _be_a_kernel(arguments, env, cwd):
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    os.environ.update(env)
    os.chdir(cwd)
    gc.freeze()
    gc.set_threshold(100_000)
    sys.argv[1:] = arguments
    IPKernelApp.launch_instance()


class ForkedKernel:
    """Stands in for jupyter_client's `launch_kernel`, and for the `Popen` that it returns."""

    stdin = stdout = stderr = None

    def __init__(self, command, *, env, cwd, **_):
        assert command[:1] == [sys.executable], command
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([*LIBRARIES, __name__])
        env = env | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
        details = command[command.index("-f") :], env, cwd
        self.process = context.Process(target=_be_a_kernel, args=details, daemon=True)
        with mock.patch.dict(os.environ, env):  # the first kernel starts the server
            self.process.start()
        self.pid = self.process.pid
        while os.getpgid(self.pid) != self.pid:  # Jupyter notes its group now, to stop it later
            time.sleep(0.005)
        self.kill, self.terminate = self.process.kill, self.process.terminate

    def poll(self):
        return self.process.exitcode

    def wait(self):
        self.process.join()
        return self.process.exitcode

    def send_signal(self, signal):
        os.kill(self.pid, signal)
