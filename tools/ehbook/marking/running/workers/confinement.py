"""Have the operating system keep this process, and any that it starts, to one folder.

nono asks for Landlock on Linux and Seatbelt on macOS. Where there is neither, as on Windows, this
module cannot be imported or `confine` raises. ``prove_confinement.py`` tries the result.
"""

import errno
import os
import resource
import socket
import sys
from types import ModuleType

import ehlib

# nono's audit log is not used, and importing it would add a quarter to the time of marking.
sys.modules["nono_py.audit"] = ModuleType("nono_py.audit")
import nono_py as nono  # noqa: E402

# Where the shared libraries are that Python's modules load: on Linux, and on macOS with Homebrew.
_LIBRARIES = ("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/System/Library")
_HOMEBREW = ("/opt/homebrew/Cellar", "/usr/local/Cellar")

# What Landlock leaves open. Through a local socket, a desktop's services would run any command.
_REFUSED = """
    socket connect io_uring_setup memfd_create inotify_add_watch
    truncate fallocate utime utimes futimesat utimensat
    shmget shmat msgget msgsnd msgrcv semget semctl mq_open add_key keyctl request_key
    setsid setpgid setpriority sched_setaffinity sched_setscheduler sched_setattr ioprio_set
    tkill rt_sigqueueinfo rt_tgsigqueueinfo pidfd_send_signal
"""
# These change the permissions or owner of any file. They succeed and do nothing, so that
# shutil.copy works in the folder.
_IGNORED = """
    chmod fchmod fchmodat chown fchown lchown fchownat
    setxattr lsetxattr fsetxattr removexattr lremovexattr fremovexattr
"""
_IGNORED_TOO = 452, 463, 466, 469  # fchmodat2, setxattrat, removexattrat, file_setattr: no name yet


def confine(folder: str, largest_file: int) -> None:
    """From now on: write only in `folder`, read only that, Python and ehlib, and use no network."""
    allowed = nono.CapabilitySet()
    readable = sys.prefix, sys.base_prefix, *ehlib.__path__, *_LIBRARIES, *_HOMEBREW
    for path in filter(os.path.isdir, readable):
        allowed.allow_path(path, nono.AccessMode.READ)
    for path in filter(os.path.exists, ("/etc/ld.so.cache", "/dev/urandom")):
        allowed.allow_file(path, nono.AccessMode.READ)
    allowed.allow_file(os.devnull, nono.AccessMode.READ_WRITE)
    allowed.allow_path(folder, nono.AccessMode.READ_WRITE)
    allowed.block_network()
    resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        _filter_system_calls()
        nono.apply_seccomp(allowed)
    else:
        nono.apply(allowed)


def _filter_system_calls() -> None:
    import pyseccomp as seccomp

    calls, refuse = seccomp.SyscallFilter(seccomp.ALLOW), seccomp.ERRNO(errno.EACCES)
    for name in _REFUSED.split():
        calls.add_rule(refuse, name)
    for name_or_number in (*_IGNORED.split(), *_IGNORED_TOO):
        calls.add_rule(seccomp.ERRNO(0), name_or_number)
    for name, itself in ("kill", 0), ("prlimit64", 0), ("tgkill", os.getpid()):
        calls.add_rule(refuse, name, seccomp.Arg(0, seccomp.NE, itself))
    datagram = socket.SOCK_DGRAM  # can be sent anywhere. asyncio needs a pair of streams
    calls.add_rule(refuse, "socketpair", seccomp.Arg(1, seccomp.MASKED_EQ, datagram, datagram))
    calls.load()
