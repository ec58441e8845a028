"""Confine a process on Linux: Landlock for its files, and seccomp for everything else."""

import ctypes
import errno
import os
import resource
import signal
import socket
import struct
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

LINUX = sys.platform == "linux"
LIBC = ctypes.CDLL(None, use_errno=True)

# From linux/landlock.h, linux/prctl.h and seccomp.h.
CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446
WRITE_FILE, READ_FILE, READ_DIR = 2, 4, 8
RIGHTS_KNOWN = {1: 13, 2: 14, 3: 15, 4: 15}  # by Landlock's version; later ones know 16
SET_PDEATHSIG, GET_SECCOMP, SET_NO_NEW_PRIVS = 1, 21, 38
ALLOW, RETURN_ERRNO, EQUALS, MASKED_EQUALS = 0x7FFF0000, 0x00050000, 4, 7
CLONE_THREAD, FIONBIO, SOCKET_KIND = 0x10000, 0x5421, 0xF

# Nothing here opens a connection, starts a process or thread, signals, or changes a file's mode.
SYSTEM_CALLS = """
    read write readv writev pread64 pwrite64 open openat close lseek dup dup2 dup3 ftruncate
    fsync fdatasync stat lstat fstat newfstatat statx access faccessat faccessat2 readlink
    readlinkat getdents getdents64 getcwd chdir fchdir mkdir mkdirat rmdir unlink unlinkat rename
    renameat renameat2 umask mmap munmap mremap mprotect madvise brk futex rt_sigaction
    rt_sigprocmask rt_sigreturn sigaltstack restart_syscall setitimer getitimer alarm pause
    nanosleep clock_nanosleep clock_gettime clock_getres gettimeofday time times getrusage getpid
    gettid getppid getuid geteuid getgid getegid uname sysinfo getrandom sched_yield
    sched_getaffinity poll ppoll select pselect6 recvfrom sendto exit exit_group
    pipe pipe2 eventfd2 epoll_create1 epoll_ctl epoll_wait epoll_pwait getsockname getsockopt
    shutdown sendfile copy_file_range statfs fstatfs getcpu set_robust_list rseq
"""
FCNTL_COMMANDS = [0, 1, 2, 3, 4, 1030]  # duplicate a descriptor, or get and set its flags
LOCK_COMMANDS = [5, 6, 7]  # which SQLite needs
ABOUT_ITSELF = ["maps", "stat", "statm", "status"]  # what scikit-learn and psutil read in /proc
# Landlock cannot keep these calls to one folder, and copying a file makes them. So they do nothing,
# and give these answers. `clone3` hides its flags from a filter; without it, libc uses `clone`.
ANSWERED = {
    **dict.fromkeys(["chmod", "fchmod", "fchmodat", "utimensat"], 0),
    **dict.fromkeys(["listxattr", "llistxattr", "flistxattr"], errno.ENOTSUP),
    "clone3": errno.ENOSYS,
}


def system(call: str, *arguments: int | bytes | None) -> int:
    words = [ctypes.c_long(a) if isinstance(a, int) else a for a in arguments]
    if (result := int(getattr(LIBC, call)(*words))) < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def end_with_parent() -> None:
    if LINUX:
        system("prctl", SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)


def limit(kind: int, amount: float) -> None:
    hard = resource.getrlimit(kind)[1]
    most = int(amount if hard == resource.RLIM_INFINITY else min(amount, hard))
    resource.setrlimit(kind, (most, most))


def limit_memory(more: float) -> None:
    if LINUX:
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        limit(resource.RLIMIT_AS, pages * resource.getpagesize() + more)


def apart_from(path: Path, private: list[Path]) -> Iterator[Path]:
    """Yield the parts of `path` that have no private folder in them."""
    if not any(folder.is_relative_to(path) for folder in private):
        yield path
    elif path not in private:
        with suppress(OSError):
            for part in path.iterdir():
                if not part.is_symlink():
                    yield from apart_from(part, private)


class Sandbox:
    """`gaps` says what this machine cannot prevent.

    Of the `public` paths, any `private` folder that one of them contains is left out.
    `threads` says whether the process may start any.
    """

    def __init__(self, public: Iterable[Path], private: list[Path], *, threads: bool) -> None:
        found = {path.resolve() for path in public if path.exists()}
        self.readable = [part for path in found for part in apart_from(path, private)]
        self.version, self.filter = 0, None
        if LINUX:
            with suppress(OSError):
                self.version = system("syscall", CREATE_RULESET, None, 0, 1)
            with suppress(OSError):
                self.filter = Filter(threads=threads)

    @property
    def gaps(self) -> list[str]:
        open_to = {
            "read and change your files, solutions and gradebook included (no Landlock)": (
                not self.version
            ),
            "empty the library files that it can read (Landlock before Linux 6.2)": (
                self.version in (1, 2)
            ),
            "use the network, and start or stop programs (no libseccomp)": not self.filter,
            "fill the memory (not Linux)": not LINUX,
        }
        return [gap for gap, is_open in open_to.items() if is_open]

    def enter(self, folders: list[Path]) -> None:
        """From now on, write only in these folders. There is no way back."""
        if LINUX:
            system("prctl", SET_NO_NEW_PRIVS, 1, 0, 0, 0)
        if self.version:
            everything = 2 ** RIGHTS_KNOWN.get(self.version, 16) - 1
            rules = system("syscall", CREATE_RULESET, struct.pack("Q", everything), 8, 0)
            rights = {path: READ_FILE | READ_DIR * path.is_dir() for path in self.readable}
            rights |= {Path("/proc/self", name): READ_FILE for name in ABOUT_ITSELF}
            rights |= dict.fromkeys(folders, everything)
            rights |= {Path(os.devnull): READ_FILE | WRITE_FILE}
            for path, allowed in rights.items():
                with suppress(FileNotFoundError):
                    place = os.open(path, os.O_PATH)
                    system("syscall", ADD_RULE, rules, 1, struct.pack("=Qi", allowed, place), 0)
                    os.close(place)
            system("syscall", RESTRICT_SELF, rules, 0)
            os.close(rules)
        if self.filter:
            self.filter.load()


class Filter:
    """Refuses every system call but those listed."""

    def __init__(self, *, threads: bool) -> None:
        system("prctl", GET_SECCOMP, 0, 0, 0, 0)
        self.library = ctypes.CDLL("libseccomp.so.2")
        self.library.seccomp_init.restype = ctypes.c_void_p
        self.rules = ctypes.c_void_p(self.library.seccomp_init(RETURN_ERRNO | errno.EACCES))
        for name in SYSTEM_CALLS.split():
            self.add(name, ALLOW)
        for name, number in ANSWERED.items():
            self.add(name, RETURN_ERRNO | number)
        for command in FCNTL_COMMANDS + LOCK_COMMANDS:
            self.add("fcntl", ALLOW, (1, EQUALS, command, 0))
        self.add("prlimit64", ALLOW, (2, EQUALS, 0, 0))  # to read a limit, and not to set one
        own_stack = (0, EQUALS, 0, 0), (1, EQUALS, resource.RLIMIT_STACK, 0)
        self.add("prlimit64", ALLOW, *own_stack)  # deep recursion may need more
        # An event loop needs a connected pair. One for datagrams could write to other sockets.
        self.add("socketpair", ALLOW, (1, MASKED_EQUALS, SOCKET_KIND, socket.SOCK_STREAM))
        self.add("ioctl", ALLOW, (1, EQUALS, FIONBIO, 0))
        if threads:
            self.add("clone", ALLOW, (0, MASKED_EQUALS, CLONE_THREAD, CLONE_THREAD))

    def add(self, name: str, action: int, *conditions: tuple[int, int, int, int]) -> None:
        """A condition is an argument's position, a comparison, and that comparison's operands."""
        # A call that this processor or library lacks has a negative number.
        if (number := self.library.seccomp_syscall_resolve_name(name.encode())) >= 0:
            packed = b"".join(struct.pack("IIQQ", *condition) for condition in conditions)
            self.library.seccomp_rule_add_array(self.rules, action, number, len(conditions), packed)

    def load(self) -> None:
        if code := self.library.seccomp_load(self.rules):
            raise OSError(-code, os.strerror(-code))
