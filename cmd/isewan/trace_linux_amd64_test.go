package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/sys/unix"
)

// diskCall is a system call by which the program is about to change something in its folder.
type diskCall struct {
	name string
	// file leads to what the call writes or syncs. It is blank for a call that changes a name.
	file          string
	offset, count int
}

func (c diskCall) isSync() bool { return c.name == "fsync" || c.name == "fdatasync" }

var (
	callsOnFiles = map[uint64]string{
		unix.SYS_WRITE: "write", unix.SYS_PWRITE64: "pwrite", unix.SYS_FTRUNCATE: "ftruncate",
		unix.SYS_FSYNC: "fsync", unix.SYS_FDATASYNC: "fdatasync",
	}
	callsOnNames = map[uint64]string{
		unix.SYS_RENAMEAT: "rename", unix.SYS_RENAMEAT2: "rename", unix.SYS_LINKAT: "link", unix.SYS_MKDIRAT: "mkdir",
	}
)

func descriptorPath(pid int, fd uint64) string { return fmt.Sprintf("/proc/%d/fd/%d", pid, fd) }

// trace runs the program as a traced child, and asks decide before each of its diskCalls. The call fails with any error that it returns.
func (w workplace) trace(args []string, decide func(diskCall) unix.Errno) outcome {
	runtime.LockOSThread() // only the thread that started it may trace it
	defer runtime.UnlockOSThread()
	said, err := os.Create(filepath.Join(w.TempDir(), "stderr"))
	w.check(err)
	defer said.Close()
	command := exec.Command("isewan", args...)
	command.Dir, command.Env = w.folder, environment()
	command.Stderr = said
	command.SysProcAttr = &unix.SysProcAttr{Ptrace: true, Setpgid: true}
	err = command.Start()
	if errors.Is(err, unix.EPERM) || errors.Is(err, unix.ENOSYS) {
		w.Skip("this system does not let a process trace its child")
	}
	w.check(err)
	defer func() { _ = command.Process.Release() }()
	folder, err := filepath.EvalSymlinks(w.folder)
	w.check(err)
	status := (&tracer{workplace{w.T, folder}, command.Process.Pid, decide, map[int]unix.Errno{}}).follow()
	stderr, err := os.ReadFile(said.Name())
	w.check(err)
	return outcome{status: status, stderr: string(stderr)}
}

type tracer struct {
	workplace
	pid    int
	decide func(diskCall) unix.Errno
	// failing has the error for each thread that is within a call that is to fail.
	failing map[int]unix.Errno
}

// follow lets the child's threads run from one system call to the next, and returns its exit status.
// Any request may find that its thread has just ended with the process, so their errors are ignored.
func (t *tracer) follow() int {
	for first := true; ; first = false {
		var status unix.WaitStatus
		thread, err := unix.Wait4(-t.pid, &status, unix.WALL, nil)
		if errors.Is(err, unix.EINTR) {
			continue
		}
		t.check(err)
		if first {
			t.check(unix.PtraceSetOptions(thread, unix.PTRACE_O_TRACECLONE|unix.PTRACE_O_TRACESYSGOOD|unix.PTRACE_O_EXITKILL))
		}
		if !status.Stopped() {
			if thread == t.pid {
				return status.ExitStatus()
			}
			continue
		}
		signal := status.StopSignal()
		switch signal {
		case unix.SIGTRAP | 0x80:
			t.atCall(thread)
			signal = 0
		case unix.SIGTRAP, unix.SIGSTOP: // of the start, or of a new thread
			signal = 0
		}
		_ = unix.PtraceSyscall(thread, int(signal))
	}
}

// atCall handles a thread that is entering or leaving a system call.
func (t *tracer) atCall(thread int) {
	var registers unix.PtraceRegs
	if unix.PtraceGetRegs(thread, &registers) != nil {
		return
	}
	if failure, leaving := t.failing[thread]; leaving {
		delete(t.failing, thread)
		registers.Rax = -uint64(failure)
		_ = unix.PtraceSetRegs(thread, &registers)
		return
	}
	call, matters := t.callIn(registers)
	if entering := -registers.Rax == uint64(unix.ENOSYS); !entering || !matters {
		return
	}
	if failure := t.decide(call); failure != 0 {
		t.failing[thread] = failure
		registers.Orig_rax = unix.SYS_GETPID // which does nothing
		_ = unix.PtraceSetRegs(thread, &registers)
	}
}

func (t *tracer) callIn(registers unix.PtraceRegs) (call diskCall, matters bool) {
	name, onFile := callsOnFiles[registers.Orig_rax]
	if !onFile {
		name, matters = callsOnNames[registers.Orig_rax]
		return diskCall{name: name}, matters
	}
	call = diskCall{name: name, file: descriptorPath(t.pid, registers.Rdi)}
	if name == "pwrite" {
		call.offset, call.count = int(registers.R10), int(registers.Rdx)
	}
	target, _ := os.Readlink(call.file)
	return call, target == t.folder || strings.HasPrefix(target, t.folder+"/")
}
