// Package harness holds what the benchmark commands share: running other programs,
// timing several programs alternately, and writing the results in Markdown.
package harness

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
)

// command returns a command that writes its errors to our standard error. Any numerical
// library in it gets one thread.
func command(name string, args []string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Stderr = os.Stderr
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	return cmd
}

// Run runs a program on some input, with one thread, and returns its output.
func Run(input []byte, name string, args ...string) ([]byte, error) {
	cmd := command(name, args)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return output, nil
}

// Text runs a program without input, and returns its output without surrounding space.
func Text(name string, args ...string) (string, error) {
	output, err := Run(nil, name, args...)
	return strings.TrimSpace(string(output)), err
}

// Process is a running program that answers requests. Writes go to its standard input,
// once they are flushed, and reads come from its standard output.
type Process struct {
	*bufio.ReadWriter
	cmd   *exec.Cmd
	stdin io.Closer
}

// Start starts a program. Env lists further environment variables, as "NAME=value", which
// may give it more than one thread.
func Start(env []string, name string, args ...string) (*Process, error) {
	cmd := command(name, args)
	cmd.Env = append(cmd.Env, env...)
	stdin, inErr := cmd.StdinPipe()
	stdout, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	return &Process{bufio.NewReadWriter(bufio.NewReader(stdout), bufio.NewWriter(stdin)), cmd, stdin}, cmd.Start()
}

// Close ends the program's input, and waits for it to exit.
func (p *Process) Close() error { return errors.Join(p.stdin.Close(), p.cmd.Wait()) }
